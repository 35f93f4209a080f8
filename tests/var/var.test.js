// The var tag, beyond the conformance cases: formats from JS, JSON, and modifiers under escaping.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, render, safe } from 'dtml';

/** Rows are the attributes after `<dtml-var x`, the value, and the output. */
function table(title, options, rows) {
  test(title, () => {
    for (const [attributes, x, expected] of rows) {
      assert.equal(render(`<dtml-var x ${attributes}>`, { x }, options), expected, attributes);
    }
  });
}

table('without escaping, modifiers are as in Zope', { escape: 'none' }, [
  ['upper=""', 'a', 'a'],
  ['upper=0', 'a', 'A'],
  ['size', 'a', '...'],
  ['size=-3', 'a b c d e f', 'a b c d ...'],
  ['size=-3', 'abcdef', '...'],
  ['size=-1', 'abcdef', 'abcde...'],
  ['size=" 1_0 "', 'abcdefghijk', 'abcdefghij...'],
  ['size=99999999999999999999999', 'a', 'a'],
  ['thousands_commas', '1234 5678.12345', '1234 5,678.12345'],
  ['thousands_commas', [12345, 67890], '[12,345, 67890]'],
  ['thousands_commas', '12000 widgets', '12,000 widgets'],
  ['url_unquote', '%2541%zz%C3%A9%F0%9F%98', '%41%zzé\ufffd'],
  ['sql_quote', "a\0\x1a\r'", "a''"],
  ['newline_to_br upper', 'a\r\n<', 'A<BR />\n<'],
  ['fmt=html-quote html_quote', '<', '&amp;lt;'],
  ['html_quote', safe('&lt;'), '&amp;lt;'],
  ['fmt=whole-dollars', Number.POSITIVE_INFINITY, ''],
  ['fmt="%Y"', new Date('2001-06-01'), '2001'],
  ['null=n', false, 'False'],
  ['default=d', undefined, 'd'],
  ['default=d', '', 'd'],
  ['default=d null=n', null, 'n'],
]);

const link = safe('<a href="/a_b">r&eacute;sum&eacute; of_it</a><br>');
table('with escaping, a value is escaped once and entities stay whole', {}, [
  ['html_quote', '<&', '&lt;&amp;'],
  ['html_quote upper', 'a<', 'A&lt;'],
  ['fmt=html-quote html_quote', '<', '&lt;'],
  ['html_quote size=3', '<<<<', '&lt;&lt;&lt;...'],
  ['html_quote url_unquote', '%3Cb%3E', '&lt;b&gt;'],
  ['html_quote', safe('<b>&amp;'), '&lt;b&gt;&amp;'],
  ['fmt="<%s>"', safe('<b>'), '&lt;&lt;b&gt;&gt;'],
  ['newline_to_br', '<\n', '&lt;<br />\n'],
  ['newline_to_br html_quote upper', 'a<\nb', 'A&lt;<br />\nB'],
  ['fmt=multi-line size=3', '<\nbcd', '&lt;<br />\nb...'],
  ['fmt=structured-text', '*a* <b>', '<p><em>a</em> &lt;b&gt;</p>\n'],
  ['upper spacify', link, '<a href="/a_b">R&eacute;SUM&eacute; OF IT</a><br>'],
  ['capitalize', safe('<b>aB</b>C'), '<b>Ab</b>c'],
  ['size=2', link, '<a href="/a_b">r&eacute;...</a>'],
  ['size=12', link, link.toString()],
  ['size=2', safe('<p>a<script>b</script>cd<br><i>e</i></p>'), '<p>a<script>b</script>c...</p>'],
  ['url_quote', safe('a&amp;b'), 'a%26b'],
  ['size=1 etc="&hellip;"', '<<', '&lt;&hellip;'],
  ['null="&nbsp;" html_quote', null, '&nbsp;'],
  ['missing="<i>none</i>"', undefined, '<i>none</i>'],
  ['missing="<script>"', undefined, '&lt;script&gt;'],
  ['raw', '<b>', '<b>'],
  ['raw html_quote', '<b>', '&lt;b&gt;'],
  ['raw newline_to_br', '<b>\n', '<b><br />\n'],
]);

class User {
  name = 'Ada';
  password = 'secret';
  toJSON() {
    return { name: this.name };
  }
}

table('fmt=json', { escape: 'none' }, [
  ['fmt=json', { a: [1, 2.5, true, null], json: 'b' }, '{"a":[1,2.5,true,null],"json":"b"}'],
  ['fmt=json', '"\\\n\0</script>', '"\\"\\\\\\n\\u0000\\u003c/script>"'],
  ['fmt=json', [Number.NaN, 10n ** 20n, () => 1], '[null,100000000000000000000,null]'],
  ['fmt=json', new Map([[1, new Set(['a'])]]), '{"1":["a"]}'],
  ['fmt=json', new Date(-1), '"1969-12-31T23:59:59.999Z"'],
  ['fmt=json', [new User()], '[{"name":"Ada"}]'],
  ['fmt=json size=2', [1, 2], '[1...'],
]);

const formats = {
  euros: (x) => `€${x.toFixed(2)}`,
  title: () => 'mine',
  bold: (x) => safe(`<b>${Number(x)}</b>`),
  angle: (x) => `<${x}>`,
};
table('the formats option', { formats }, [
  ['fmt=euros thousands_commas', 1234, '€1,234.00'],
  ['fmt=title', 'a', 'mine'],
  ['fmt=bold', 1, '<b>1</b>'],
  ['fmt=angle', 1, '&lt;1&gt;'],
  ['fmt=euros null=-', null, '-'],
]);

test('formats, methods and JSON wait for promises', async () => {
  const source = '<dtml-var x fmt=later> <dtml-var y fmt=name upper> <dtml-var z fmt=json>';
  const template = compile(source, { formats: { later: async (x) => x + 1 } });
  const data = { x: Promise.resolve(1), y: { name: async () => 'a' }, z: [Promise.resolve(3)] };
  assert.equal(await template.renderAsync(data), '2 A [3]');
});

test('an EPFS format applies after fmt, and takes a tuple as one value', () => {
  const source = '%(x fmt=whole-dollars)5s|%(var expr="(1,)")5s|%(y thousands_commas).1f';
  assert.equal(render(source, { x: 12.5, y: 1234 }, { syntax: 'epfs' }), '  $12| (1,)|1,234.0');
});

test('errors name the attribute', () => {
  for (const [attributes, type, message] of [
    ['fmt=dolars', 'TypeError', /'dolars' is not a format/],
    ['fmt=__len__', 'Unauthorized', /'__len__' is private/],
    ['size=wide', 'ValueError', /size must be a whole number/],
    ['url', 'AttributeError', /absolute_url/],
  ]) {
    assert.throws(() => render(`<dtml-var x ${attributes}>`, { x: 1 }), { type, message });
  }
});
