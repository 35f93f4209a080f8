// Finds the examples in a Markdown page, and turns its JavaScript into modules that assert.
import { transformSync } from 'esbuild';

const FENCE = /(?:^<!-- (file|no-run): (.+?) -->\n+)?^(`{3,})(\w*).*\n([\s\S]*?)^\3$/gm;

/** The fenced blocks of a page, each with the comment before it and its line. */
export function fences(page) {
  return [...page.matchAll(FENCE)].map(({ 1: marker, 2: note, 4: language, 5: text, index }) => ({
    language,
    text,
    file: marker === 'file' ? note : undefined,
    skipped: marker === 'no-run',
    line: page.slice(0, index).split('\n').length,
  }));
}

function parses(code) {
  try {
    transformSync(code, { format: 'esm' });
    return true;
  } catch {
    return false;
  }
}

/** The assertion for the statement that ends `lines`, and how many lines come before it. */
function assertLast(lines, expected) {
  for (let start = lines.length - 1; start >= 0; start--) {
    const statement = lines.slice(start).join('\n').trim().replace(/;$/, '');
    const declared = /^(?:const|let) (\w+) =/.exec(statement)?.[1];
    const actual = declared ?? statement.replace(/^console\.log\(/, '(');
    const code = `${declared ? `${statement};` : ''}__check((${actual}\n), (${expected}\n));`;
    // A line that continues a statement may be a statement by itself, but not after a whole one.
    const before = lines
      .slice(0, start)
      .join('\n')
      .replace(/\s*\/\/ .*$/gm, '')
      .trim();
    if (/(^|[;{}])$/.test(before) && parses(code)) return [start, code];
  }
  throw new Error(`cannot tell what \`// => ${expected}\` asserts`);
}

/** A module in which each `// => literal` is asserted, and which fails if one is never reached. */
export function withAssertions(code) {
  const lines = [];
  let count = 0;
  for (const line of code.split('\n')) {
    const [, statement, expected] = /^(.*?)\/\/ => (.+)$/.exec(line) ?? [];
    lines.push(statement ?? line);
    if (expected === undefined) continue;
    const [start, assertion] = assertLast(lines, expected);
    lines.splice(start, lines.length, assertion);
    count++;
  }
  return `import __assert from 'node:assert/strict';
let __reached = 0;
const __check = (actual, expected) => { __reached++; __assert.deepEqual(actual, expected); };
process.on('exit', (status) => status || __assert.ok(__reached >= ${count}, 'an assertion was not reached'));
${lines.join('\n')}`;
}
