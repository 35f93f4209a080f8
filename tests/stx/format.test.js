// fmt=structured-text in a page. The markup itself is tested in the crate dtml-stx.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';

const TAG = '<dtml-var text fmt=structured-text>';
const hostile = '<i>*a*</i> "b":javascript:c';
const trusted = '<p><i><em>a</em></i> <a href="javascript:c">b</a></p>\n';

const ROWS = [
  [TAG, hostile, {}, '<p>&lt;i&gt;<em>a</em>&lt;/i&gt; <a href="about:invalid">b</a></p>\n'],
  [TAG, hostile, { escape: 'none' }, trusted],
  ['<dtml-var text fmt=structured-text raw>', hostile, {}, trusted],
  [TAG, 12, {}, '<p>12</p>\n'],
  [TAG, '', {}, ''],
  [
    `<a title="${TAG}">`,
    '"a":b',
    {},
    '<a title="&lt;p&gt;&lt;a href=&quot;b&quot;&gt;a&lt;/a&gt;&lt;/p&gt;\n">',
  ],
];

for (const [source, text, options, expected] of ROWS) {
  test(`${source} of ${JSON.stringify(text)} with ${JSON.stringify(options)}`, () => {
    assert.equal(render(source, { text }, options), expected);
  });
}

test('HTML that would not fit in memory is a LimitError', () => {
  const text = `|-|\n${'|'.repeat(100_000)}`;
  const options = { limits: { memory: 1 << 20 } };
  assert.throws(() => render(TAG, { text }, options), { type: 'LimitError', message: /memory/ });
});

test('the work counts as steps', () => {
  const options = { limits: { steps: 20_000 } };
  assert.throws(() => render(TAG, { text: 'a '.repeat(50_000) }, options), { type: 'LimitError' });
});
