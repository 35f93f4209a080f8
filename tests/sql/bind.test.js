// What `sql(...).bind` puts into the text, what it binds, and what it refuses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, safe } from 'dtml';
import { sql } from 'dtml/sql';

const NASTY = "a'b\\c\0d\r?$1--\uffff";
const templates = {
  cond: ' <dtml-sqltest s type=string> ',
  leak: 'a = <dtml-var s>',
  fails: '<dtml-sqlvar n type=int><dtml-raise KeyError></dtml-raise>',
};
const data = { s: NASTY, n: 7, neg: -3, list: [1, 2], nil: null, col: 't.name', e: 'E', empty: '' };
const bind = (source, dialect, more) =>
  sql(source, { dialect, templates }).bind({ ...data, ...more });
const N = '<dtml-sqlvar n type=int>';

function table(title, rows) {
  test(title, () => {
    for (const [dialect, source, text, values = [], more] of rows) {
      if (text instanceof RegExp) assert.throws(() => bind(source, dialect, more), text, source);
      else assert.deepEqual(bind(source, dialect, more), { text, values }, source);
    }
  });
}

table('values are bound in the order of the text', [
  [undefined, `${N}, <dtml-sqlvar s type=nb>`, '?, ?', [7, NASTY]],
  ['mysql', '<dtml-sqltest list type=string multiple>', 'list in (?, ?)', ['1', '2']],
  [
    'postgres',
    `<dtml-sqltest list type=int multiple op=ne> ${N}`,
    'list not in ($1, $2) $3',
    [1, 2, 7],
  ],
  ['sqlite', `<dtml-sqlvar "' 08'" type=int> <dtml-sqlvar "'1e3'" type=float>`, '? ?', [8, 1000]],
  ['sqlite', '<dtml-sqlvar "2**62" type=int>', '?', [2n ** 62n]],
  ['sqlite', `<dtml-sqlvar "b'\\xff'" type=string>`, '?', [Uint8Array.of(255)]],
  ['sqlite', '<dtml-sqlvar nil type=int> <dtml-sqlvar gone type=nb optional>', '? ?', [null, null]],
  ['sqlite', '<dtml-sqltest nil type=int optional>', ''],
  [
    'sqlite',
    '<dtml-sqltest set type=int multiple>',
    'set in (?, ?)',
    [1, 2],
    { set: new Set([1, 2]) },
  ],
  ['postgres', `limit${N}offset`, 'limit $1 offset', [7]],
  ['sqlite', `${N}1`, '? 1', [7]],
]);

table('values stay bound through groups, sub-templates and blocks', [
  [
    'postgres',
    `<dtml-sqlgroup where> <dtml-sqlgroup><dtml-var cond><dtml-or> x = ${N} </dtml-sqlgroup>
     <dtml-and><dtml-sqltest gone type=int optional><dtml-and>y</dtml-sqlgroup>`,
    'where\n((s = $1\n or x = $2\n)\n and y\n)\n',
    [NASTY, 7],
  ],
  ['sqlite', `<dtml-var "cond(s='x')">`, ' s = ? ', ['x']],
  [
    'sqlite',
    '<dtml-if cond><dtml-var cond>or<dtml-var cond></dtml-if>',
    ' s = ? or s = ? ',
    [NASTY, NASTY],
  ],
  ['sqlite', `<dtml-let unused=cond>${N}</dtml-let>`, '?', [7]],
  ['sqlite', `<dtml-try>${N}<dtml-var fails><dtml-except>x</dtml-try>`, 'x'],
  ['sqlite', '<dtml-in list>(<dtml-sqlvar sequence-item type=int>)</dtml-in>', '(?)(?)', [1, 2]],
  ['sqlite', '<dtml-var html>', 'a < ?', [NASTY], { html: compile('a < <dtml-sqlvar s type=nb>') }],
  ['sqlite', '<dtml-var "cond().upper()" raw>', /whole and unchanged/],
  ['sqlite', `'<dtml-var cond sql_quote>'`, /whole and unchanged/],
]);

const REFUSED = /neither a number nor an identifier/;

table('var inserts only numbers and identifiers', [
  ['sqlite', '<dtml-var col> <dtml-var n> <dtml-var "1.5"> "<dtml-var e>"', 't.name 7 1.5 "E"'],
  ['sqlite', '1-<dtml-var neg>, 1=<dtml-var neg>', '1- -3, 1= -3'],
  ['postgres', '1!=<dtml-var neg>, 1%<dtml-var neg>', '1!= -3, 1% -3'],
  ['sqlite', '<dtml-var gone missing="a, b">', 'a, b'],
  ['sqlite', `<dtml-var "'a desc, b'" raw>`, 'a desc, b'],
  ...['a b', '1;2', 'a--', '', 'a\n', 'a.', null, Number.NaN, [1], safe('a b')].map((x) => [
    'sqlite',
    '<dtml-var x>',
    REFUSED,
    [],
    { x },
  ]),
  ['sqlite', `<dtml-var "'a b'" sql_quote>`, /only inside a string literal/],
  ['sqlite', `-- <dtml-var "'a\\nb'">`, REFUSED],
  ['sqlite', `"<dtml-var "'a b'" sql_quote>"`, REFUSED],
  ['postgres', `$q$ <dtml-var "'$q$'" sql_quote> $q$`, REFUSED],
  ['sqlite', '<dtml-var leak raw>', REFUSED, [], { s: 'a b' }],
  ['sqlite', '<dtml-sqlgroup><dtml-var leak></dtml-sqlgroup>', REFUSED, [], { s: 'a b' }],
  ['sqlite', `<dtml-return "'a b'">`, REFUSED],
  ['sqlite', `<dtml-var "'a\\0'" raw>`, /NUL/],
]);

const q = { q: `'\\"` };
const Q = '<dtml-var q sql_quote>';

table('sql_quote follows the dialect and the kind of literal', [
  ['sqlite', `'%${Q}%'`, `'%''\\"%'`, [], q],
  ['sqlite', `'<dtml-var q fmt=sql-quote>'`, `'''\\"'`, [], q],
  ['postgres', `'${Q}' E'${Q}' U&'${Q}'`, `'''\\"' E'''\\\\"' U&'''\\\\"'`, [], q],
  ['postgres', `E'a' -- c\n '${Q}'`, `E'a' -- c\n '''\\\\"'`, [], q],
  ['postgres', `date'${Q}'`, `date'''\\"'`, [], q],
  ['mysql', `'${Q}' "${Q}"`, `'''\\\\"' "'\\\\"""`, [], q],
  ['sqlite', `'<dtml-var q sql_quote size=1 etc="">'`, `''''`, [], q],
  ['sqlite', `'<dtml-var n>'`, /needs sql_quote/],
  ['sqlite', `'it''s <dtml-var col>'`, /needs sql_quote/],
  ['mysql', `'\\' <dtml-var col>'`, /needs sql_quote/],
  ['mysql', `'\\${Q}'`, /change how the SQL/, [], q],
  ['postgres', `<dtml-var e>'${Q}', 1`, /change how the SQL/, [], { q: '\\' }],
  ['sqlite', `'${N}'`, /cannot be bound inside quotes/],
]);

table('only code has placeholders', [
  ['sqlite', `'?' "?" [?] /* ? ' */ ${N} -- ?`, `'?' "?" [?] /* ? ' */ ? -- ?`, [7]],
  [
    'postgres',
    `'$1' $$ $1 $$ /* /* */ $1 */ a$1 ? ${N}::int`,
    `'$1' $$ $1 $$ /* /* */ $1 */ a$1 ? $1::int`,
    [7],
  ],
  ['postgres', `-- ${N}\n${N}`, '-- ?\n$1', [7]],
  ['mysql', `1--${N} # ${N}`, '1--? # ?', [7]],
  ['sqlite', `? ${N}`, /placeholder '\?' has no value/],
  ['sqlite', ':name', /placeholder ':name'/],
  ['postgres', `<dtml-var "'$1'" raw> ${N}`, /placeholder '\$1'/],
  ['postgres', '$<dtml-var n>', /placeholder/],
]);

test('a refusal names the place of the value', () => {
  const query = sql('select\n<dtml-sqlgroup>\n<dtml-var leak></dtml-sqlgroup>', { templates });
  const place = { name: 'TemplateError', type: 'ValueError', template: 'leak', line: 1, column: 5 };
  assert.throws(() => query.bind({ s: 'a b' }), place);
});

test('a component is not cached with its values, and STML follows the same rules', () => {
  const files = { part: N };
  const query = sql('<dtml-component part cache=yes n="7">', {
    templates: files,
    cache: { defaultDuration: 60 },
  });
  for (const _ of [1, 2]) assert.deepEqual(query.bind(), { text: '?', values: [7] });
  const stml = sql('<:val `column`:> = <:val `"1 + 1"` fmt=plain:>', { syntax: 'stml' });
  assert.equal(stml.bind({ column: 'a' }).text, 'a = 1 + 1');
  assert.throws(() => stml.bind({ column: 'a b' }), REFUSED);
});

test('promises are awaited, and renders at the same time keep their own values', async () => {
  const query = sql(
    '<dtml-sqlgroup><dtml-sqltest a type=int><dtml-or><dtml-var b></dtml-sqlgroup>',
  );
  const later = (value) => new Promise((resolve) => setImmediate(resolve, value));
  const all = [1, 2].map((n) => query.bindAsync({ a: later(n), b: later(`c${n}`) }));
  assert.deepEqual(await Promise.all(all), [
    { text: '(a = ?\n or c1\n)\n', values: [1] },
    { text: '(a = ?\n or c2\n)\n', values: [2] },
  ]);
});

test('takes a compiled template, call options and limits', () => {
  assert.deepEqual(sql(compile(N)).bind({}, { client: { n: 1 } }), { text: '?', values: [1] });
  assert.throws(() => sql(N, { dialect: 'oracle' }), /dialect must be/);
  const bulk = `<dtml-in "range(many)">${N},</dtml-in>`;
  assert.equal(sql(bulk).bind({ n: 1, many: 30_000 }).values.length, 30_000);
  const small = sql(bulk, { limits: { memory: 100_000 } });
  assert.throws(() => small.bind({ n: 1, many: 30_000 }), { type: 'LimitError' });
});

test('a template of dtml/lite is refused', async () => {
  const lite = await import('dtml/lite');
  assert.throws(() => sql(lite.compile('x')).bind(), /dtml\/lite/);
});
