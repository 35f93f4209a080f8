// What the conformance cases cannot cover: the old spellings, options, and JavaScript's own values.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { compile, render } from 'dtml';
import { errorOf } from '../support/errors.js';

const evaluate = (expression, data, options) =>
  render(`<dtml-var "${expression}">`, data, { escape: 'none', ...options });

/** Rows of an expression and what it prints, or the type of its error. */
function table(title, rows, makeData = () => ({}), options = {}) {
  describe(title, () => {
    for (const [expression, expected] of rows) {
      test(expression, () => {
        const run = () => evaluate(expression, makeData(), options);
        assert.equal(expected.endsWith('Error') ? errorOf(run).type : run(), expected);
      });
    }
  });
}

table('the string module of 2000', [
  ["string.atoi('010', 0), string.atoi('-0x1f', 0), string.atoi(' 010 ')", '(8, -31, 10)'],
  ["string.atol('10L', 0), string.atof('1e3')", '(10, 1000.0)'],
  ["string.atol('10L')", 'ValueError'],
  [
    "string.split('a b c', None, 0), string.split('a,b,c', ',', 1)",
    "(['a', 'b', 'c'], ['a', 'b,c'])",
  ],
  ["string.join(['a', 'b'], '-'), string.replace('aaa', 'a', 'b', 2)", "('a-b', 'bba')"],
  ["string.zfill(-7, 4), string.center('a', 3), string.rfind('aba', 'a')", "('-007', ' a ', 2)"],
  ["string.upper('a'), string.swapcase('aB'), string.strip(' a ')", "('A', 'Ab', 'a')"],
  ['string.letters == string.lowercase + string.uppercase', 'True'],
  ['string.upper()', 'TypeError'],
  ["reorder('abc', with=['c', 'a'], without=['a'])", "[('c', 'c')]"],
]);

table(
  'the classic option',
  [
    ['7 / 2, -7 / 2, 7.0 / 2, 10 ** 20 / 3', '(3, -4, 3.5, 33333333333333333333)'],
    [
      'round(2.5), round(-2.5), round(3), round(0.125, 2), round(25, -1)',
      '(3.0, -3.0, 3.0, 0.13, 30.0)',
    ],
    ['round(2.675, 2), round(0.03125, 4)', '(2.67, 0.0313)'],
    ['math.floor(2.5), math.ceil(2), math.trunc(2.5)', '(2.0, 2.0, 2)'],
  ],
  undefined,
  { classic: true },
);

table('what Zope refuses and Python allows', [
  [
    'sorted({3, 1} | {2}), sum(n for n in range(4)), next(n for n in range(9) if n > 2)',
    '([1, 2, 3], 6, 3)',
  ],
  [
    '{1, 2}.union([3], [4]), {1, 2}.intersection([2, 3]), {1, 2}.difference([1])',
    '({1, 2, 3, 4}, {2}, {2})',
  ],
  [
    '{1, 2}.symmetric_difference([2, 3]), {1}.issubset([1, 2]), {1}.isdisjoint([1])',
    '({1, 3}, True, False)',
  ],
  [
    '[(s.add(3), s.discard(9), s.remove(1), s.update([4]), s)[-1] for s in [{1, 2}]]',
    '[{2, 3, 4}]',
  ],
  ['{1}.remove(2)', 'KeyError'],
  ['frozenset([1]).add(2)', 'AttributeError'],
  ["sorted(['b', 'A'], key=str.lower), dict.fromkeys('ab', 0)", "(['A', 'b'], {'a': 0, 'b': 0})"],
  ["enumerate('ab', 1), format(1234.5, ',.2f')", "([(1, 'a'), (2, 'b')], '1,234.50')"],
  [
    'isinstance([], list), isinstance({}, dict), (2.0).is_integer(), (255).bit_length()',
    '(True, True, True, 8)',
  ],
  ["ValueError('a', 1).args", "('a', 1)"],
  ['range(3), range(3) + [3], {1: 2}.items()', '([0, 1, 2], [0, 1, 2, 3], [(1, 2)])'],
  ['(-8) ** 0.5', 'ValueError'],
]);

class Secret {
  #value;
  constructor(value) {
    this.#value = value;
  }
  toString() {
    return `secret ${this.#value}`;
  }
}

const hostData = () => ({
  list: [3, 1, 2],
  record: { a: 1 },
  map: new Map([[1, 'one']]),
  set: new Set(['x', 'y']),
  huge: 10n ** 20n,
  raw: new Uint8Array([104, 105]),
  one: new Secret(1),
  two: new Secret(2),
});

table(
  'JavaScript values',
  [
    ['list == [3, 1, 2], list + list[:1], list * 0, list.index(2)', '(True, [3, 1, 2, 3], [], 2)'],
    [
      "record == {'a': 1}, record | {'b': 2}, map.get(1), 1 in map",
      "(True, {'a': 1, 'b': 2}, 'one', True)",
    ],
    [
      "'-'.join(set), 'y' in set, set[-1], sorted(set, reverse=True)",
      "('x-y', True, 'y', ['y', 'x'])",
    ],
    ['huge + 1, huge % 7, raw.decode(), raw[1:]', "(100000000000000000001, 2, 'hi', b'i')"],
    [
      "one == one, one == two, one is one, one in [two], '%s' % one",
      "(True, False, True, False, 'secret 1')",
    ],
    ['list.copy().pop(), record.copy().popitem()', "(2, ('a', 1))"],
  ],
  hostData,
);

describe("the caller's data is read-only", () => {
  for (const change of [
    'list.append(1)',
    'list.extend([1])',
    'list.insert(0, 1)',
    'list.pop()',
    'list.remove(1)',
    'list.reverse()',
    'list.sort()',
    'list.clear()',
    'random.shuffle(list)',
    'record.update(b=1)',
    "record.setdefault('b')",
    "record.pop('a')",
    'record.popitem()',
    'map.clear()',
    "setattr(record, 'a', 2)",
    "delattr(record, 'a')",
  ]) {
    test(change, () => {
      const data = hostData();
      const error = errorOf(() => evaluate(change, data));
      assert.equal(error.type, 'TypeError');
      assert.match(error.message, /read-only/);
      assert.deepEqual(data, hostData());
    });
  }
});

test("a namespace's set method hides no name", () => {
  const source = '<dtml-with "_.namespace(a=1)"><dtml-var set></dtml-with>';
  assert.equal(render(source, { set: 'outer' }), 'outer');
});

test('sorting is stable, in both directions and for every length', () => {
  const sort = compile('<dtml-return "sorted(rows, key=lambda row: row[0], reverse=down)">');
  for (let length = 0; length < 40; length++) {
    const rows = Array.from({ length }, (_, index) => [(index * index + length) % 5, index]);
    for (const down of [false, true]) {
      const expected = rows.toSorted(([a], [b]) => (down ? b - a : a - b));
      assert.deepEqual(sort.evaluate({ rows, down }), expected);
    }
  }
});

describe('random numbers', () => {
  const draw = (expression, seed, data) =>
    compile(`<dtml-return "${expression}">`, { seed }).evaluate(data);

  test('the seed option decides them', () => {
    const expression = '[random.random(), whrandom.randint(1, 10 ** 9)]';
    assert.deepEqual(draw(expression, 1), draw(expression, 1));
    assert.notDeepEqual(draw(expression, 1), draw(expression, 2));
    assert.notDeepEqual(draw(expression), draw(expression));
  });

  for (const [expression, expected] of [
    ['random.randint(1, 3)', [1, 2, 3]],
    ['random.randrange(3)', [0, 1, 2]],
    ['random.randrange(10, 0, -4)', [2, 6, 10]],
    ['random.getrandbits(2)', [0, 1, 2, 3]],
    ['random.choice([5, 6])', [5, 6]],
    ['random.choices([5, 6, 7], [1, 0, 2])[0]', [5, 7]],
    ['int(random.uniform(2, 4))', [2, 3]],
    ["''.join(random.sample('abc', 2))", ['ab', 'ac', 'ba', 'bc', 'ca', 'cb']],
    ["[random.shuffle(v) or ''.join(v) for v in [['a', 'b']]][0]", ['ab', 'ba']],
  ]) {
    test(`${expression} gives all that it should, and nothing else`, () => {
      assert.deepEqual(draw(`sorted({${expression} for n in range(200)})`, 7), expected);
    });
  }

  for (const [expression, mean] of [
    ['random.gauss(5, 2)', 5],
    ['random.gauss(0, 2) ** 2', 4],
    ['random.expovariate(0.5)', 2],
  ]) {
    test(`${expression} has a mean of ${mean}`, () => {
      const found = draw(`sum([${expression} for n in range(4000)]) / 4000`, 7);
      assert.ok(Math.abs(found / mean - 1) < 0.1, String(found));
    });
  }

  test('waiting for data does not change them', async () => {
    const template = compile('<dtml-var "[random.choice(items) for n in range(9)]">', { seed: 3 });
    const items = [1, 2, 3, 4, 5];
    const promised = items.map((item) => Promise.resolve(item));
    assert.equal(await template.renderAsync({ items: promised }), template.render({ items }));
  });
});
