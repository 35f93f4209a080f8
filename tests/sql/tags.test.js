// The SQL tags rendered as text. Unless a test says otherwise, Zope gives the same.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';

const data = { n: 4, list: [1, 2], blank: '', nil: null };
const text = (source, options) => render(source, data, { escape: 'none', ...options });

function table(title, rows, options) {
  test(title, () => {
    for (const [source, expected] of rows) {
      if (typeof expected === 'string') assert.equal(text(source, options), expected, source);
      else assert.throws(() => text(source, options), expected, source);
    }
  });
}
const ValueError = { type: 'ValueError' };
const ParseError = { type: 'ParseError' };

table('sqlvar converts to its type', [
  ['<dtml-sqlvar "-2.7" type=int>', '-2'],
  ['<dtml-sqlvar "True" type=float>', '1.0'],
  [`<dtml-sqlvar "' +3 '" type=int>`, ' +3 '],
  [`<dtml-sqlvar "'12L'" type=int>`, '12'],
  [`<dtml-sqlvar "'1.5'" type=int>`, ValueError],
  ['<dtml-sqlvar "10**22" type=float>', '1e+22'],
  [`<dtml-sqlvar "DateTime('2000/01/02 UTC')" type=int>`, '946771200'],
  [`<dtml-sqlvar "b'\\xc3\\xa9'" type=string>`, "'é'"],
  [`<dtml-sqlvar "b'\\xff'" type=string>`, { type: 'UnicodeDecodeError' }],
  ['<dtml-sqlvar "[]" type=int optional>', 'null'],
  ['<dtml-sqlvar "[]" type=nb optional>', "'[]'"],
  ['<dtml-sqlvar "1/0" type=int optional>', 'null'],
  ['<dtml-sqlvar "1/0" type=int>', { type: 'ZeroDivisionError' }],
  ['<dtml-sqlvar gone type=int optional="">', { message: /'gone' has no value/, line: 1 }],
]);

table('unlike Zope, a number must be one in SQL too', [
  [`<dtml-sqlvar "'1_0'" type=int>`, ValueError],
  [`<dtml-sqlvar "'٣'" type=int>`, ValueError],
  [`<dtml-sqlvar "'nan'" type=float>`, ValueError],
  [`<dtml-sqltest "float('inf')" column=c type=float>`, ValueError],
]);

table('sqltest', [
  ['<dtml-sqltest n type=int op=like>', 'n like 4'],
  ['<dtml-sqltest "n+1" type=int op=lte>', 'n+1 <= 5'],
  ['<dtml-sqltest list type=int op="<>" multiple>', 'list not in (1, 2)'],
  ['<dtml-sqltest list type=int op=lt multiple>', 'list in (1, 2)'],
  [`<dtml-sqltest "['', '1']" column=c type=int multiple>`, 'c = 1'],
  ['<dtml-sqltest "[1]" column=c type=int>', 'c = 1'],
  ['<dtml-sqltest nil type=int optional>', ValueError],
  [`<dtml-sqltest "_['gone']" column=c type=int optional>`, ''],
  ['<dtml-sqltest "1/0" column=c type=int optional>', { type: 'ZeroDivisionError' }],
  ['<dtml-sqltest n type=int op>', ParseError],
]);

table('unlike Zope, None and a missing name are no value for sqltest', [
  ['<dtml-sqltest nil type=string optional>', ''],
  ['<dtml-sqltest nil type=nb>', ValueError],
  ['<dtml-sqltest expr="gone" column=c type=int optional>', ''],
]);

table('sqlgroup', [
  ['<dtml-sqlgroup set where>a<dtml-comma>b</dtml-sqlgroup>', 'where\nset\n(a\n , b\n)\n'],
  ['<dtml-sqlgroup noparens> a <dtml-and> b <dtml-or>c </dtml-sqlgroup>', 'a and b or c\n'],
  ['<dtml-sqlgroup noparens>a</dtml-sqlgroup>', 'a'],
  ['<dtml-sqlgroup where>\u00a0<dtml-and>\n</dtml-sqlgroup>', ''],
  ['<dtml-sqlgroup><dtml-in list><dtml-and></dtml-in></dtml-sqlgroup>', ParseError],
]);

table(
  'with classic, an optional sqlvar without a value inserts nothing',
  [
    ['[<dtml-sqlvar gone type=int optional><dtml-sqlvar nil type=string optional>]', '[]'],
    ['<dtml-sqlvar nil type=int>', 'null'],
  ],
  { classic: true },
);

test('in a page, SQL is shown and its values are not markup', () => {
  const page = (source) => render(source, { x: `<b>&'"` });
  const test = '<dtml-sqltest x type=string op=ne>';
  assert.equal(page(test), `x <> '&lt;b>&amp;''"'`);
  assert.equal(page(`<dtml-sqlgroup>${test}</dtml-sqlgroup>`), `x <> '&lt;b>&amp;''"'\n`);
  assert.match(page(`<p title='${test}'>`), /^<p title='[^'"<>]+'>$/);
});
