// The playground's reader of JSON data.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importSource } from './modules.js';

const { parseData, keysOf } = await importSource('render/data');

test('valid JSON reads as JSON.parse reads it', () => {
  for (const text of [
    '{}',
    ' {"a": [1, -0.5, 2e3, true, false, null, [], {}], "b": {"c": ""}}\n',
    String.raw`{"a": "\"\\\/\b\f\n\r\t\u00e9\ud83d é😀"}`,
    '{"a": 1, "a": 2}',
    '{"__proto__": {"x": 1}}',
    '{"a": {"$date": "not alone", "b": 1}}',
  ]) {
    assert.deepEqual(parseData(text), JSON.parse(text));
  }
});

for (const [text, expected] of [
  [' \n', {}],
  ['{"n": 9007199254740993}', { n: 9007199254740993n }],
  ['{"d": {"$date": "2024-02-29"}}', { d: new Date('2024-02-29T00:00Z') }],
  ['{"d": {"$date": "2024-05-17 09:30"}}', { d: new Date('2024-05-17T09:30Z') }],
  [
    '{"d": [{"$date": "1850-05-17T09:30:01.5+02:00"}]}',
    { d: [new Date('1850-05-17T07:30:01.5Z')] },
  ],
]) {
  test(`reads ${JSON.stringify(text)}`, () => assert.deepEqual(parseData(text), expected));
}

// The bar marks the place of the error.
for (const [marked, message] of [
  ['{"a": 1|,}', /remove the comma/],
  ['{"a": 1 |"b": 2}', /expected ',' or '}'/],
  ['{|a: 1}', /key in double quotes/],
  [`{"a": |'x'}`, /need double quotes/],
  ['{"a" |1}', /expected ':'/],
  ['{"a": |01}', /expected a value/],
  ['{"a": |True}', /expected a value/],
  ['{"a": |"x\n}', /not closed/],
  ['{"a": "C:|\\dir"}', /backslash/],
  ['{"a": [|1\n', /the data ends/],
  ['{} |{}', /end of the data/],
  [' |[1]', /must be an object/],
  ['{"d": {"$date": |"2023-02-29"}}', /needs a date/],
  ['{"d": {"$date": |"2023-13-01"}}', /needs a date/],
  ['{"d": {"$date": |["2023-01-01"]}}', /needs a date/],
  [`{"a":${'['.repeat(200)}|${'['.repeat(50_000)}`, /nested more than 200/],
]) {
  test(`refuses ${JSON.stringify(marked.slice(0, 40))}`, () => {
    const offset = marked.indexOf('|');
    assert.throws(() => parseData(marked.replace('|', '')), { message, offset });
  });
}

test('lists keys at every depth, once for each parent', () => {
  assert.deepEqual(keysOf({ rows: [{ n: 1.5 }, { n: 2, at: new Date() }], n: 'x' }), [
    { name: 'rows', parent: undefined, type: 'list' },
    { name: 'n', parent: undefined, type: 'str' },
    { name: 'n', parent: 'rows', type: 'float' },
    { name: 'at', parent: 'rows', type: 'DateTime' },
  ]);
});
