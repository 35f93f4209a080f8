// No expression can take more time or memory than its render is allowed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';

const evaluate = (expression, data, limits) =>
  render(`<dtml-var "${expression}">`, data, { escape: 'none', limits });

function* forever() {
  for (let n = 0; ; n++) yield n;
}

const cyclic = () => {
  const node = { items: [] };
  node.items.push(node);
  return node;
};

const selfHolding = '(lambda v: v.append(v) or v)([])';
const nested = (wrap) => `reduce(lambda v, n: ${wrap}, range(1000), 0)`;
const doubled = 'reduce(lambda v, n: (v, v), range(100), 0)';

const TOO_LARGE = [
  "'ab' * 10 ** 10",
  "'ab' * 10 ** 30",
  "b'ab' * 10 ** 10",
  '[0] * 10 ** 9',
  'bytes(10 ** 9)',
  'range(10 ** 12)',
  'list(range(10 ** 9))',
  '9 ** 9 ** 9',
  '2 ** 10 ** 30',
  '1 << 10 ** 10',
  "'%999999999d' % 1",
  "'%.999999999f' % 1",
  "'%.999999999d' % 1",
  "'%*s' % (10 ** 30, 'a')",
  "'{:999999999999999999999}'.format(1)",
  "f'{1.5:.999999999e}'",
  "'a'.center(10 ** 10)",
  "'a'.zfill(10 ** 10)",
  "'\\t'.expandtabs(10 ** 10)",
  "('a' * 10 ** 5).replace('a', 'b' * 10 ** 5)",
  "('a' * 10 ** 5).replace('', 'b' * 10 ** 5)",
  "('a' * 10 ** 5).join(['b'] * 10 ** 5)",
  "('a' * 10 ** 5).translate({97: 'b' * 10 ** 5})",
  "('{0}' * 10 ** 5).format('b' * 10 ** 5)",
  "str(['a' * 10 ** 5] * 10 ** 5)",
  'random.choices([1], k=10 ** 9)',
];

/** Each is far over the default; a tenth of that keeps the test quick. */
const TOO_LONG = [
  '3 ** 10 ** 7',
  'pow(3, 1 << 10 ** 5, 10 ** 4000 + 1)',
  '(1 << 10 ** 7) // ((1 << 10 ** 6) - 1)',
  'math.factorial(10 ** 7)',
  'math.comb(10 ** 9, 10 ** 8)',
  'math.isqrt(1 << 10 ** 7)',
  'sum(range(10 ** 9))',
  'sum(endless)',
  '-1 in endless',
  'sum([[0] * 100] * 10 ** 4, [])',
  'sorted(range(4 * 10 ** 5))',
  "('a' * 10 ** 6).find('a' * 10 ** 4 + 'b')",
  "('a' * 10 ** 6).rsplit('a' * 10 ** 4 + 'b')",
  "('a' * 10 ** 5).strip('b' * 10 ** 5 + 'a')",
  "[s[n] for s in ['é' * 10 ** 5] for n in range(10 ** 5)]",
  '[v.insert(0, 0) for v in [[]] for n in range(10 ** 5)]',
  '{n * (2 ** 61 - 1) for n in range(10 ** 5)}',
  "['%.1000f' % 1e-300 and 0 for n in range(10 ** 5)]",
  `hash(${doubled})`,
  `str(${doubled})`,
  `${doubled} == ${doubled}`,
];

const TOO_DEEP = [
  `str(${selfHolding})`,
  `${selfHolding} == ${selfHolding}`,
  `${selfHolding} < ${selfHolding}`,
  `repr(${nested('[v]')})`,
  `repr(${nested("{'k': v}")})`,
  `repr(${nested('ValueError(v)')})`,
  `hash(${nested('(v,)')})`,
  `${nested('frozenset([v])')}`,
  `isinstance(1, ${nested('(v,)')})`,
  'str(one)',
  'one == other',
];

for (const [option, expressions, limits] of [
  ['memory', TOO_LARGE],
  ['steps', TOO_LONG, { steps: 2_000_000 }],
  ['depth', TOO_DEEP],
]) {
  for (const expression of expressions) {
    test(`${expression} passes limits.${option}`, () => {
      const data = { endless: forever(), one: cyclic(), other: cyclic() };
      assert.throws(() => evaluate(expression, data, limits), {
        type: 'LimitError',
        message: new RegExp(`limits\\.${option}`),
      });
    });
  }
}

for (const [expression, expected] of [
  ["len('' * 10 ** 30), [] * 10 ** 30", '(0, [])'],
  ['1 ** 10 ** 30, (-1) ** (10 ** 30 + 1), 0 << 10 ** 30, -5 >> 10 ** 30', '(1, -1, 0, -1)'],
  ['10 ** 9 - 1 in range(10 ** 9), range(10 ** 9)[::-2][1]', '(True, 999999997)'],
  ['round(5, -10 ** 30), round(1.5, 10 ** 30)', '(0, 1.5)'],
  [
    "endless[:3], endless[5], any(endless), zip('ab', endless)",
    "([0, 1, 2], 5, True, [('a', 0), ('b', 1)])",
  ],
  ['sorted(range(10 ** 5), key=lambda n: -n)[0]', '99999'],
  ["len(('word ' * 10 ** 5).replace('o', 'oo').split())", '100000'],
  ['len(str(2 ** 14000))', '4215'],
]) {
  test(`${expression} is within the default limits`, () => {
    assert.equal(evaluate(expression, { endless: forever() }), expected);
  });
}
