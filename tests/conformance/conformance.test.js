import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import * as dtml from 'dtml';
import { compileCase, decode, outcome, readCases, runCase } from './run.js';

/** The same data, with every member and item behind a promise. */
function delayed(value) {
  if (typeof value === 'function') return async () => delayed(value());
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  const later = (item) => Promise.resolve(delayed(item));
  if (Array.isArray(value)) return value.map(later);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, later(item)]));
}

async function runDelayed(each) {
  try {
    return outcome(await compileCase(dtml, each).evaluateAsync(delayed(decode(each.data))));
  } catch (error) {
    return { error: error.type };
  }
}

async function assertAll(cases, run) {
  const faults = [];
  for (const each of cases) {
    const actual = await run(each);
    if (!isDeepStrictEqual(actual, each.expect)) {
      const [got, wanted] = [actual, each.expect].map((result) => JSON.stringify(result));
      faults.push(`${each.id} ${each.source}: expected ${wanted}, got ${got}`);
    }
  }
  assert.ok(cases.length > 0);
  assert.equal(faults.length, 0, faults.join('\n'));
}

for (const [file, cases] of readCases()) {
  test(`${file} gives the recorded results`, () => assertAll(cases, (each) => runCase(dtml, each)));

  // A returned value is the caller's own object, promises and all.
  const printed = cases.filter((each) => !('value' in each.expect));
  test(`${file} gives the same when all data must be awaited`, () =>
    assertAll(printed, runDelayed));
}
