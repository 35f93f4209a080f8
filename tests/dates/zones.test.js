// Where zone rules come from: Intl, dtml/tz, or the caller.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { compile, render } from 'dtml';
import { zones } from 'dtml/tz';
import { root } from '../support/files.js';

const HOUR = 3600;
const DAY = 24 * HOUR;

/** The instants at which chrono-tz has a zone change its clocks in a year. */
function changes(zone, year) {
  const found = [];
  for (let day = 0; day < 365; day++) {
    let low = Date.UTC(year, 0, 1 + day) / 1000;
    let high = low + DAY;
    if (zones.offset(zone, low) === zones.offset(zone, high)) continue;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (zones.offset(zone, middle) === zones.offset(zone, low)) low = middle;
      else high = middle;
    }
    found.push(high);
  }
  return found;
}

/** Shows each instant in the zone, and also reads the time an hour before on the zone's clocks. */
const SOURCE = `<dtml-in instants prefix=i>
<dtml-let d="DateTime(i_item, zone)" clock="DateTime(i_item + d.tzoffset() - 3600, 'UTC')">
<dtml-var d fmt=ISO8601> <dtml-var "DateTime(clock.ISO() + ' ' + zone)" fmt=HTML4>
</dtml-let></dtml-in>`;

for (const zone of [
  'America/New_York',
  'America/Los_Angeles',
  'America/St_Johns',
  'America/Sao_Paulo',
  'America/Havana',
  'America/Santiago',
  'Europe/London',
  'Europe/Dublin',
  'Europe/Berlin',
  'Europe/Moscow',
  'Africa/Cairo',
  'Asia/Tehran',
  'Australia/Sydney',
  'Australia/Lord_Howe',
  'Pacific/Chatham',
  'Pacific/Apia',
]) {
  test(`Intl and chrono-tz agree around the changes in ${zone}`, () => {
    const all = [1987, 1999, 2007, 2010, 2011, 2021, 2040, 2150].flatMap((y) => changes(zone, y));
    assert.ok(all.length >= 4, `only ${all.length} changes`);
    const steps = [-DAY, -HOUR, -1, 0, 1, HOUR / 2, HOUR, DAY];
    const data = { zone, instants: all.flatMap((change) => steps.map((step) => change + step)) };
    assert.equal(render(SOURCE, data), render(SOURCE, data, { zones }));
  });
}

for (const [source, options] of [
  ['Intl', {}],
  ['dtml/tz', { zones }],
]) {
  const show = (zone) => render('<dtml-var "DateTime(1e9, zone)">', { zone }, options);

  test(`${source} knows links and names in any case`, () => {
    assert.equal(show('us/pacific'), '2001/09/08 18:46:40 US/Pacific');
    assert.equal(show('Asia/Kolkata'), '2001/09/09 07:16:40 Asia/Kolkata');
    assert.equal(show('Africa/Abidjan'), '2001/09/09 01:46:40 Africa/Abidjan');
  });

  test(`${source} knows no other names`, () => {
    for (const zone of ['Mars/Base', 'CAT', 'SystemV/AST4', 'constructor']) {
      assert.throws(() => show(zone), { type: 'DateTimeError' }, zone);
    }
  });
}

test('many zones, and more days than the cache holds, give the right answers', () => {
  const names = Intl.supportedValuesOf('timeZone').filter((name) => name.startsWith('America/'));
  const source = `<dtml-return "[DateTime(1e9, z).tzoffset() for z in names + names],
    [DateTime(i * 86400 * 3, 'Europe/Paris').tzoffset() for i in range(5000)]">`;
  const data = { names: names.filter((name) => zones.offset(name, 0) !== undefined).slice(0, 80) };
  assert.equal(data.names.length, 80);
  assert.deepEqual(compile(source).evaluate(data), compile(source, { zones }).evaluate(data));
});

test("the rules may be the caller's own", () => {
  const moon = { offset: (zone) => (zone === 'Moon/Base' ? 90 * 60 : undefined) };
  const source = `<dtml-var "DateTime(0, 'Moon/Base')">`;
  assert.equal(render(source, {}, { zones: moon }), '1970/01/01 01:30:00 Moon/Base');
});

/** Renders in a new process whose own zone is `TZ`, after running `setUp`. */
function renderIn(TZ, setUp, options) {
  const code = `${setUp}
    const { render } = await import('dtml');
    const source = '<dtml-var d> <dtml-date date=d fmt=hh to_zone=+0200>';
    process.stdout.write(render(source, { d: new Date(0) }, ${JSON.stringify(options)}));`;
  const env = { ...process.env, TZ, LC_ALL: 'C', NODE_TEST_CONTEXT: undefined };
  const args = ['--input-type=module', '--eval', code];
  return execFileSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
}

test("the local zone is the host's by default", () => {
  assert.equal(renderIn('Asia/Tokyo', '', {}), '1970/01/01 09:00:00 Asia/Tokyo 02');
});

test('UTC and fixed offsets need no Intl', () => {
  const without = 'delete globalThis.Intl;';
  assert.equal(renderIn('Asia/Tokyo', without, { timeZone: 'UTC' }), '1970/01/01 00:00:00 UTC 02');
  assert.equal(renderIn('UTC', without, {}), '1970/01/01 00:00:00 UTC 02');
});
