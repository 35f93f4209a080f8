// JavaScript works out simple conditions and expressions by itself. For random templates and rows,
// the result, the error and every read must be those of the VM alone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, safe } from 'dtml';
import { random, rounds } from '../support/random.js';

const NUMBERS = [0, -0, 1, 2, 7, -3, 0.5, 1.5, -0.001, 0.125, 2.675, 1e-5, 19.99, 2 ** 52, 1e21];
const TEXTS = [
  '',
  'a',
  'Straße <ǆ>',
  'ΟΔΟΣ',
  'x'.repeat(3000),
  'http://a/?b&c',
  'a/b:c',
  ' javascript:1',
  'a.b:c',
];
const OTHERS = [true, false, null, Number.NaN, [], [0], 5n, safe('<i>'), () => 1, undefined];
const CONSTANTS = ['0', '1', '2', '7', '0.5', '2.0', "''", "'a'", 'None', 'True', 'False'];
const OPERATORS = '+ - * % + - * == != < <= > >= and or / is'.split(' ');
const VARIABLES = 'index number even odd start end item'
  .split(' ')
  .map((name) => `sequence-${name}`);
const OPTIONS = ['', '', '', 'upper', 'lower', 'null="-"', 'missing="?"', 'raw', 'html_quote'];
const FORMATS = ['%.0f', '%.1f', '%.2f', '%.2f', '%.4f'].map((format) => `fmt="${format}"`);

// With a Map innermost on the namespace nothing is played. A condition of the same length
// takes its place for the played render.
const [HOLD, RELEASE] = ['<dtml-with nothing>', '</dtml-with>'];
const released = (source) =>
  source.replaceAll(HOLD, '<dtml-if "1234567">').replaceAll(RELEASE, '</dtml-if  >');

function templates({ pick, below }) {
  const name = () => pick(['a', 'b', 'c', 'outer', 'a', 'b', 'c', 'list']);
  const expression = (depth) => {
    if (depth === 0) return pick([name, name, name, () => 'o.a', () => pick(CONSTANTS)])();
    if (below(8) === 0) return `(not ${expression(depth - 1)})`;
    return `(${expression(depth - 1)} ${pick(OPERATORS)} ${expression(below(depth))})`;
  };
  const subject = () => pick([name, () => pick(VARIABLES), () => `"${expression(below(3))}"`])();
  const part = (depth) => {
    const kind = below(depth > 0 ? 11 : 5);
    if (kind === 0)
      return pick([
        '|',
        '<dtml-var card>',
        `<a href="<dtml-var ${name()}>">`,
        '<dtml-if absent>!</dtml-if>',
      ]);
    if (kind < 5)
      return `${pick([',', ''])}<dtml-var ${subject()} ${pick([...OPTIONS, ...FORMATS])}>`;
    if (kind === 5) return `<dtml-unless ${subject()}>${body(depth - 1)}</dtml-unless>`;
    if (kind === 6) return `<dtml-let b="1">${body(depth - 1)}</dtml-let>`;
    if (kind > 8) {
      const list = pick(['list', 'list', 'list mapping', '"list"', '"o.list"', 'rows', 'a']);
      const empty = pick(['', '<dtml-else>none']);
      return `[<dtml-in ${list}>${HOLD}${body(depth - 1)}${RELEASE}${empty}</dtml-in>`;
    }
    const more = pick(['', `<dtml-elif ${subject()}>${body(depth - 1)}`]);
    const last = pick(['', `<dtml-else>${body(depth - 1)}`]);
    return `(<dtml-if ${subject()}>${body(depth - 1)}${more}${last}</dtml-if>`;
  };
  const body = (depth) => Array.from({ length: below(3) + 1 }, () => part(depth)).join('');
  return [body(2), body(below(2) + 1).replaceAll('<dtml-var card>', '')];
}

/** What a render gives or throws, and each value that it read. */
function outcome(source, card, rows, outer) {
  const reads = [];
  const watched = (record, label) => {
    const spy = {};
    for (const [key, value] of Object.entries(record)) {
      const watch = (each) =>
        typeof each === 'object' && 'a' in Object(each) ? watched(each, `${label}.${key}`) : each;
      const given = key === 'list' ? value.map(watch) : watch(value);
      const get = () => reads.push(`${label}.${key}`) && given;
      if (value !== undefined) Object.defineProperty(spy, key, { get });
    }
    return spy;
  };
  const data = watched(outer, 'data');
  data.rows = rows.map(watched);
  data.nothing = new Map();
  try {
    return { page: compile(source, { templates: { card } }).render(data), reads };
  } catch ({ type, detail, template, line, column }) {
    return { error: [type, detail, template, line, column], reads };
  }
}

test('a played loop does what the VM does', () => {
  const choices = random(31);
  const { pick, below } = choices;
  let pages = 0;
  for (let round = 0; round < 4000 * rounds; round++) {
    const pool = pick([NUMBERS, NUMBERS, TEXTS, [...NUMBERS, ...TEXTS, ...OTHERS]]);
    const item = () => pick([{ a: pick(pool) }, { a: 1, b: pick(pool) }, 'text', pick(pool)]);
    const list = () => Array.from({ length: below(4) }, item);
    const record = () => ({
      a: pick(pool),
      b: pick(pool),
      c: pick(pool),
      list: list(),
      o: { a: pick(pool), list: list() },
    });
    const rows = Array.from({ length: below(4) + 1 }, record);
    const outer = { outer: pick(pool), c: pick(pool) };
    const [body, card] = templates(choices);
    const source = `${HOLD}=<dtml-in rows>${HOLD}${body}${RELEASE}</dtml-in>${RELEASE}`;
    const plain = outcome(source, card, rows, outer);
    const played = outcome(released(source), released(card), rows, outer);
    assert.deepEqual(played, plain, `${body}\n${card}`);
    if (plain.page !== undefined) pages++;
  }
  assert.ok(pages > 2000 * rounds, `only ${pages} templates rendered`);
});

test('a stream that stops within played loops gives the same page', async () => {
  const choices = random(32);
  const record = (n) => ({ a: n, b: n % 9 ? 1.5 : null, c: 2, list: [{ a: 1 }, 'x'] });
  const rows = Array.from({ length: 30 }, (_, n) => ({ ...record(n), o: record(n + 1) }));
  const data = { rows, outer: 'long '.repeat(400), a: 0, b: 0, c: 0 };
  let streamed = 0;
  for (let round = 0; round < 300 * rounds; round++) {
    const [body, card] = templates(choices).map(released);
    const source = `=<dtml-in rows>&dtml-outer;<dtml-try>${body}<dtml-except></dtml-try></dtml-in>`;
    const bare = `=<dtml-in rows>&dtml-outer;${body}</dtml-in>`;
    for (const template of [source, bare].map((each) => compile(each, { templates: { card } }))) {
      const page = await template.renderAsync(data).catch(() => undefined);
      if (page === undefined) continue;
      assert.equal(await new Response(template.stream(data)).text(), page, template.source);
      streamed++;
    }
  }
  assert.ok(streamed > 400 * rounds, `only ${streamed} templates rendered`);
});

test('a name that a condition had to call is unbound at its end', () => {
  let calls = 0;
  const rows = [{ f: () => ++calls }, { f: 'plain' }, { f: () => ++calls }];
  const source = '<dtml-in rows><dtml-if f>(&dtml-a;&dtml-f;)</dtml-if>&dtml-a;&dtml-f; </dtml-in>';
  assert.equal(compile(source).render({ rows, a: '-' }), '(-1)-2 (-plain)-plain (-3)-4 ');
});

test('an error from looking at a value is not blamed on a later read', () => {
  let isArmed = true;
  const trap = new Proxy(
    { b: 'B' },
    {
      get(target, key) {
        if (typeof key === 'symbol' && isArmed) throw new RangeError('trapped');
        return target[key];
      },
    },
  );
  const disarm = () => {
    isArmed = false;
  };
  const tried =
    '<dtml-try>(<dtml-var "a.b">)<dtml-except RangeError>!<dtml-call disarm></dtml-try>';
  assert.equal(compile(tried + tried).render({ a: trap, disarm }), '!(B)');
});

test("integers in a played expression are Python's", () => {
  const page = (tag, data) => compile(`=${tag}`).render(data);
  assert.equal(page('<dtml-var "a * b * c" fmt="%.1f">', { a: 0, b: -1, c: -1.5 }), '=-0.0');
  assert.equal(page('<dtml-var "a * b % 2">', { a: 2 ** 52 + 1, b: 3 }), '=1');
});

test('a played loop shows private keys only with mapping', () => {
  const page = (how) =>
    compile(`=<dtml-in rows ${how}>(<dtml-var _id missing>)</dtml-in>`).render({
      rows: [{ _id: 1 }, { _id: 2 }],
    });
  assert.deepEqual([page('mapping'), page('')], ['=(1)(2)', '=()()']);
});

test('a name that no record has may still be true', () => {
  const source = '<dtml-in rows>(<dtml-if x>yes</dtml-if>)</dtml-in>';
  const data = { rows: [{}, {}] };
  const everywhere = [
    compile(source, { defaults: { x: 1 } }).render(data),
    compile(source, { globals: { x: 1 } }).render(data),
    compile(source, { globals: new Map([['x', 1]]) }).render(data),
    compile(source, { globals: new Proxy({}, { get: (_, key) => key === 'x' }) }).render(data),
    compile(source, { templates: { x: 'text' } }).render(data),
    compile(source, { scripts: { x: 'return 1' } }).render(data),
    compile(source, { loader: () => 'text' }).render(data),
    compile(source).render(data, { mapping: new Map([['x', 1]]) }),
    compile(source).render(data, { client: [{ x: 1 }, {}, {}, {}, {}] }),
  ];
  assert.deepEqual(new Set(everywhere), new Set(['(yes)(yes)']));
  assert.equal(compile(source, { globals: {}, loader: () => undefined }).render(data), '()()');
});

test('loops may nest deeper than a play opens them', () => {
  let data = { a: null };
  for (let level = 0; level < 10; level++) data = { list: [data, data] };
  const source = `${'(<dtml-in list>'.repeat(10)}&dtml-a;${'</dtml-in>)'.repeat(10)}`;
  let expected = 'None';
  for (let level = 0; level < 10; level++) expected = `(${expected}${expected})`;
  assert.equal(compile(source).render(data), expected);
});
