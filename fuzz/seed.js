// `node fuzz/seed.js`: fills fuzz/corpus with first inputs, mostly from the conformance cases.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const conformance = new URL('../tests/conformance/', import.meta.url);
const files = readdirSync(conformance, { recursive: true }).filter((name) =>
  name.endsWith('.jsonl'),
);
const cases = files.flatMap((name) =>
  readFileSync(new URL(name, conformance), 'utf8').trim().split('\n').map(JSON.parse),
);

let count = 0;
function add(target, text) {
  const folder = new URL(`corpus/${target}/`, import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(`seed-${count++}`, folder), text);
}

/** In the order of the syntaxes in the render target. */
const TARGETS = { html: 'dtml_syntax', epfs: 'epfs', stml: 'stml', script: 'script' };
function addTemplate(syntax, source, sub = '') {
  add(TARGETS[syntax], source);
  add('render', `${Object.keys(TARGETS).indexOf(syntax)}${source}\f${sub}`);
}

/** The name in the render target's data that is most like `value`. */
function nameFor(value) {
  if (Array.isArray(value)) return 'rows';
  if (typeof value === 'object') return value?.$date ? 'date' : 'root';
  return typeof value === 'number' ? 'n' : 'x';
}

for (const { id, source, syntax = 'html', data = {}, scripts = {} } of cases) {
  const rename = (name) =>
    name !== 'URL' && Object.hasOwn(data, name) ? nameFor(data[name]) : name;
  addTemplate(syntax, source.replace(/\w+/g, rename));
  for (const script of Object.values(scripts)) addTemplate('script', script);
  for (const [, expression] of source.matchAll(/"([^"]+)"/g)) add('expression', expression);
  for (const [, text] of source.matchAll(/DateTime\('([^']+)'/g))
    add('date', `${text}\n%c %Z yyyy-mon`);
  if (id.startsWith('stx/'))
    for (const text of Object.values(data)) add('structured_text', `${text}`);
}

for (const [open, close] of [
  ['<a href="', '">'],
  ['<a onclick=f(', ') style="b:url(&dtml-x;)">'],
  ['<svg><script>`${', '}`</script></svg>'],
  ['<!--', '--><iframe srcdoc="&dtml-x;">'],
]) {
  addTemplate('html', `${open}<dtml-var x><dtml-var html upper size=3>${close}`);
  addTemplate('html', `<dtml-in rows><dtml-var sub>&dtml-name;${close}</dtml-in>`, open);
}
addTemplate(
  'stml',
  '<:for `rows` r:><:if `r.id`:><:val `r.name` html:><:else:><:break:><:/if:><:/for:>',
);
addTemplate(
  'stml',
  '<:try:><:spool s:><:component sub a=`n`:><:/spool:><:except:><:/try:><:set n `1`:>',
);
