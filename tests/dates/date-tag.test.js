// <dtml-date>. The tokens and names themselves are tested in the crate dtml-datetime.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, render } from 'dtml';

const now = new Date('2000-08-02T00:34:56Z');
const options = { timeZone: 'America/New_York', now };
const march = new Date('2024-03-20T12:00:00Z');

const OUTPUTS = [
  ['', {}, '2000-08-01 20:34:56'],
  ['date=d', { d: null }, '2000-08-01 20:34:56'],
  ['date=d', { d: () => march }, '2024-03-20 08:00:00'],
  ['d fmt=dd', { d: march }, '20'],
  ['date="d + 1" fmt=dd', { d: march }, '21'],
  ['expr="d + 1" fmt=dd', { d: march }, '21'],
  ['fmt=""', {}, ''],
  ['fmt="Month DD, yyyy" lang=esp to_zone=UTC', {}, 'Agosto 2, 2000'],
  ['fmt=day', { lang: 'por' }, 'terça'],
  ['fmt=day lang=""', { lang: 'por' }, 'terça'],
  ['fmt=Day lang=deu', { lang: 'por' }, 'Dienstag'],
  ['fmt=day', { lang: 5 }, 'tuesday'],
  ['fmt=hh timezone=UTC', {}, '00'],
  ['fmt=hh timezone=UTC to_zone=Asia/Tokyo', {}, '09'],
  ['fmt=hh:mi to_zone=0530', {}, '06:04'],
  ['fmt=hh from_zone=UTC', {}, '16'],
  ['fmt=hh srctimezone=UTC', {}, '16'],
  ['fmt=hh srctimezone=UTC from_zone=PT', {}, '23'],
  ['fmt=hh from_zone=es to_zone=pt', {}, '19'],
  ['fmt=hh date=d to_zone=PT', { d: march }, '05'],
  [`fmt=hh date="d.toZone('UTC')"`, { d: march }, '12'],
  [`fmt=hh date="d.toZone('UTC')" to_zone=LOCAL`, { d: march }, '08'],
  [`fmt=hh date="d.toZone('UTC')" from_zone=LOCAL to_zone=UTC`, { d: march }, '16'],
  ['fmt_expr="f" to_zone_expr="z" lang_expr="l"', { f: '<dy>', z: 'UTC', l: 'deu' }, '&lt;mi&gt;'],
];

for (const [attributes, data, expected] of OUTPUTS) {
  test(`<dtml-date ${attributes}> with ${Object.keys(data)} gives ${expected}`, () => {
    assert.equal(render(`<dtml-date ${attributes}>`, data, options), expected);
  });
}

const ERRORS = [
  ['date=gone', 'KeyError', /gone/],
  [`date="'2001/02/03'"`, 'TypeError', /'date' must be a DateTime, not str/],
  ['fmt_expr="5"', 'TypeError', /'fmt' must be a str, not int/],
  ['to_zone=Atlantis', 'DateTimeError', /Atlantis/],
  ['date=d fmt', 'ParseError', /'fmt' needs a value/],
  ['format=dd', 'ParseError', /no attribute 'format'/],
];

for (const [attributes, type, message] of ERRORS) {
  test(`<dtml-date ${attributes}> fails`, () => {
    assert.throws(() => render(`<dtml-date ${attributes}>`, {}, options), { type, message });
  });
}

test('a promised date and language are awaited', async () => {
  const data = { d: Promise.resolve(march), lang: Promise.resolve('por') };
  assert.equal(await compile('<dtml-date date=d fmt=month>', options).renderAsync(data), 'março');
});
