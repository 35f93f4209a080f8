// Every builtin, called with awkward arguments, gives a result or one of Python's errors.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render, TemplateError } from 'dtml';
import { decode } from '../conformance/run.js';
import { awkwardCall } from '../differential/calls.js';
import { data } from '../differential/data.js';
import { seeded } from '../differential/grammar.js';

const EXPECTED =
  /^((Attribute|(Date)?Time|Index|Key|Limit|Lookup|Overflow|Syntax|Type|Value|Unicode..code|ZeroDivision)Error|StopIteration)$/;

test('no arguments make a builtin fail in any other way', () => {
  const [random, values] = [seeded(1), decode(data)];
  let results = 0;
  for (let round = 0; round < 10_000; round++) {
    const source = awkwardCall(random);
    try {
      render(source, values, { limits: { steps: 20_000 } });
      results++;
    } catch (error) {
      assert.ok(error instanceof TemplateError, source);
      assert.match(error.type, EXPECTED, `${source}: ${error.message}`);
    }
  }
  assert.ok(results > 1000, `only ${results} calls got as far as a result`);
});
