// Every limit is on by default, names its option, and cannot be caught.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, render } from 'dtml';
import { COMPILES, RENDERS } from './hostile.js';

// A twentieth of the steps stops the same templates sooner. bench/limits.js runs them with defaults.
const limits = { steps: 1_000_000 };

for (const [name, make] of RENDERS) {
  test(name, () => {
    const [source, data, options] = make();
    const template = compile(source, { ...options, limits });
    assert.throws(() => template.evaluate(data), { type: 'LimitError', message: /limits\.\w+/ });
  });
}

for (const [name, make] of COMPILES) {
  test(name, () => assert.throws(() => render(...make()), { type: 'ParseError' }));
}

const caught = (source) => `<dtml-try>${source}<dtml-except>caught</dtml-try>`;

test('the defaults', () => {
  for (const [source, message] of [
    ['<dtml-in "_.range(10 ** 9)"></dtml-in>', 'limits.steps (20000000)'],
    [`<dtml-call "'a' * 2 ** 25">`, 'limits.memory (33554432)'],
    ['<dtml-in "_.range(33)"><dtml-var text></dtml-in>', 'limits.output (33554432)'],
    ['<dtml-var self>', 'limits.depth (200)'],
  ]) {
    const self = compile(caught(source));
    const run = () => self.render({ self, text: 'a'.repeat(1 << 20) });
    assert.throws(run, (error) => error.type === 'LimitError' && error.message.includes(message));
  }
  assert.equal(render('a'.repeat(4 << 20)).length, 4 << 20);
  assert.throws(() => compile('a'.repeat((4 << 20) + 1)), { message: /limits\.source/ });
});

test('each limit can be lowered and raised', () => {
  for (const [option, low, high, source] of [
    ['steps', 100, 10_000, '<dtml-in "_.range(200)"></dtml-in>'],
    ['memory', 10_000, 100_000, `<dtml-call "'a' * 20000">`],
    ['output', 9, 10, '0123456789'],
    ['depth', 2, 5, '<dtml-if "1"><dtml-if "1"><dtml-if "1"></dtml-if></dtml-if></dtml-if>'],
    ['source', 9, 10, '0123456789'],
  ]) {
    const message = new RegExp(`limits\\.${option}`);
    assert.throws(() => render(source, {}, { limits: { [option]: low } }), { message });
    assert.equal(typeof render(source, {}, { limits: { [option]: high } }), 'string');
  }
});

test('async renders and streams have the same limits', async () => {
  const template = compile('<dtml-in rows>a</dtml-in>', { limits: { steps: 10_000 } });
  async function* rows() {
    for (;;) yield 1;
  }
  await assert.rejects(template.renderAsync({ rows: rows() }), { type: 'LimitError' });
  await assert.rejects(new Response(template.stream({ rows: rows() })).text(), {
    type: 'LimitError',
  });
});

test('recursion through a JavaScript function is stopped', () => {
  const template = compile(caught('<dtml-var again>'));
  const data = { again: () => template.render(data) };
  assert.throws(() => template.render(data), { type: 'LimitError', message: /limits\.depth/ });
});

/** The fewest steps with which a render succeeds, to within a twentieth. */
function steps(source, data) {
  for (let steps = 100; ; steps = Math.ceil(steps * 1.05)) {
    try {
      render(source, data, { limits: { steps } });
      return steps;
    } catch (error) {
      assert.equal(error.type, 'LimitError');
    }
  }
}

test('ten times the rows take about ten times the steps', () => {
  const rows = (length) => ({ rows: Array.from({ length }, (_, n) => ({ n })) });
  for (const body of [
    '&dtml-n;',
    '&dtml-total-n;',
    '<dtml-if last-n>&dtml-sequence-length;</dtml-if>',
  ]) {
    const source = `<dtml-in rows>${body}</dtml-in>`;
    // Statistics sort the rows once, which adds a little.
    assert.ok(steps(source, rows(1000)) < 14 * steps(source, rows(100)), body);
  }
});
