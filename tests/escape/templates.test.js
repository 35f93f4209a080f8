// Templates that leave a tag, a comment or a script open for their caller.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';

const x = 'javascript:"<';
const page = '<dtml-var header><dtml-var x><dtml-var footer><dtml-var x>';
const text = 'javascript:&quot;&lt;';
const json = '"javascript:\\"\\u003c"';

test('a header opens what a footer closes', () => {
  for (const [header, footer, expected] of [
    ['<html><body><table><tr><td>', '</table>', text],
    ['<script>f(', ')</script>', json],
    ['<script>"', '"</script>', 'javascript:\\u0022\\u003c'],
    ['<a href="', '">', 'about:invalid'],
    ['<p title=', '>', text],
    ['<!--', '-->', text],
    ['<textarea>', '</textarea>', text],
  ]) {
    const output = render(page, { x }, { templates: { header, footer } });
    assert.equal(output, header + expected + footer + text);
  }
});

test('the context passes through calls, nesting and loops', () => {
  const templates = {
    open: '<script>f(',
    close: ',<dtml-var x>)</script>',
    outer: '<p><dtml-var open>',
    quoted: '"',
  };
  const script = `<script>f(${json},${json})</script>`;
  for (const [source, expected] of [
    ['<dtml-var "open(_.None, _)">&dtml-x;<dtml-var "close()">&dtml-x;', script + text],
    ['<dtml-var open missing><dtml-var x><dtml-var close missing>', script],
    ['<dtml-var outer><dtml-var x><dtml-var close>', `<p>${script}`],
    [
      '<dtml-in "[1, 2]">&dtml-x;<dtml-var open>&dtml-x;<dtml-var close></dtml-in>',
      (text + script).repeat(2),
    ],
    [
      '<dtml-var open>)</script><a title="<dtml-var quoted>">',
      '<script>f()</script><a title="&quot;">',
    ],
    ['<dtml-var open html_quote>&dtml-x;', `&lt;script&gt;f(${text}`],
  ]) {
    assert.equal(render(source, { x }, { templates }), expected, source);
  }
});

test('where the context cannot be followed, the error says what to write', () => {
  const templates = { open: '<script>' };
  for (const [source, message] of [
    ['<dtml-try><dtml-var open><dtml-finally></dtml-try>', /'open'.*outside this block/],
    ['<dtml-var open><dtml-if x>"</dtml-if><dtml-var x>', /close its tags/],
  ]) {
    assert.throws(() => render(source, { x }, { templates }), { type: 'ValueError', message });
  }
});
