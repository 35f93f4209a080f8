// Everyday rows are played by JavaScript alone. Were the VM to take each one, the page would be the
// same and several times slower, so this counts the calls that leave the module.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, safe } from 'dtml';

let crossings = 0;

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, [module, imports]) {
    const counted = ([name, real]) => [name, (...args) => ++crossings && real(...args)];
    const host = Object.fromEntries(Object.entries(imports['./host.js']).map(counted));
    return new Instance(module, { ...imports, './host.js': host });
  },
});

class Person {
  constructor(id) {
    Object.assign(this, { id, name: 'ada <l>', price: id + 0.25, tags: ['a', 'b'], nil: null });
    this.born = new Date(id * 1e9);
    Object.assign(this, { address: { city: 'Oslo' }, bio: safe('<i>'), isNew: id % 2 === 0 });
  }

  url() {
    return `/people/${this.id}`;
  }
}

const templates = { card: '<p><dtml-var label></p>', label: '<b>&dtml-name;</b>' };
const globals = { money: (n) => `$${n}` };

/** The crossings that 100 more rows add. */
function added(body, loop = 'rows') {
  const page = compile(`<dtml-in ${loop}>${body}</dtml-in>`, {
    templates,
    globals,
    timeZone: 'Europe/Oslo',
  });
  const [, few, many] = [10, 10, 110].map((length) => {
    const rows = Array.from({ length }, (_, id) => new Person(id));
    crossings = 0;
    page.render({ rows, ids: rows.map(({ id }) => id) });
    return crossings;
  });
  return many - few;
}

for (const [body, loop] of [
  ['&dtml-name;<dtml-var bio>&dtml-isNew;'],
  ['<li><dtml-var sequence-item></li>', 'ids'],
  ['<dtml-var "p_item.name"><dtml-var p_number>', 'rows prefix=p'],
  [`<dtml-var "_['sequence-item']['name']">`, 'rows mapping sort=id size=200'],
  ['<dtml-if address>a<dtml-elif absent>b<dtml-else>c</dtml-if><dtml-unless isNew>d</dtml-unless>'],
  ['<dtml-in tags>&dtml-sequence-item;<dtml-unless sequence-end>,</dtml-unless></dtml-in>'],
  ['<dtml-with address><dtml-let place=city>&dtml-place;</dtml-let></dtml-with>'],
  ['<dtml-var card><dtml-var label>'],
  ['<dtml-var "card(name=id)"><dtml-var "label(_.None, _, name=price)">'],
  ['<a href="&dtml-url;"><dtml-var "money(price)"></a>'],
  [
    `<b onclick="go(&dtml-id;, '<dtml-var "address.city">')" style="top: &dtml-id;px" id=&dtml-id;>`,
  ],
  ['<dtml-var nil null="&nbsp;"><dtml-var absent missing="-">'],
  ['<dtml-var name capitalize size=5><dtml-var name url_quote><dtml-var name newline_to_br>'],
  ['<dtml-var born fmt="%d %b %Y, %H:%M" null="">'],
  ['<dtml-var price fmt="%.2f" thousands_commas><dtml-var price fmt=whole-dollars>'],
  [`<dtml-var "'%.2f' % (price / 0.5) if len(tags) > 1 else tags[0]">`],
  [`<dtml-var "name.upper() + ', '.join(tags)">`],
]) {
  test(`rows of ${body} stay in JavaScript`, () => assert.ok(added(body, loop) < 100));
}

test('a row that needs the VM is counted', () => {
  assert.ok(added('<dtml-var name url_unquote>') > 200);
});
