// Nothing has to be freed, and a trap costs only the call that met it.
import assert from 'node:assert/strict';
import { test } from 'node:test';

const instances = [];
/** While set, the next call that the module makes to JavaScript ends in a trap. */
let sabotage = false;

// The package keeps its instance to itself, so it is watched as it is made. Without finalizers,
// memory can stay flat only by the engine's own doing.
FinalizationRegistry.prototype.register = () => {};
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, [module, imports]) {
    const trapping =
      (real) =>
      (...args) => {
        if (!sabotage) return real(...args);
        sabotage = false;
        throw new WebAssembly.RuntimeError('unreachable');
      };
    const mapValues = (object, map) =>
      Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
    instances.push(
      new Instance(
        module,
        mapValues(imports, (group) => mapValues(group, trapping)),
      ),
    );
    return instances.at(-1);
  },
});
const { compile, render, TemplateError } = await import('dtml');

/** Runs `work` `count` times. After the first fifth, the module's memory must not grow. */
function assertFlat(count, work) {
  const size = () => instances.at(-1).exports.memory.buffer.byteLength;
  let settled;
  for (let round = 0; round < count; round++) {
    if (round === count / 5) settled = [instances.length, size()];
    work(round);
  }
  assert.equal(instances.length, settled[0], 'the instance was replaced');
  assert.ok(size() - settled[1] <= 128 << 10, `grew from ${settled[1]} to ${size()} bytes`);
}

function fails(run) {
  try {
    run();
  } catch (error) {
    return error instanceof TemplateError;
  }
}

test('compiling and dropping 100,000 templates', () => {
  assertFlat(100_000, (n) => {
    const template = compile(`<p>${n} <dtml-var name${n} missing="${n}"></p>`);
    assert.equal(template.render(), `<p>${n} ${n}</p>`);
  });
});

test('1,000,000 renders, of which half fail', (t) => {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  t.after(() => Object.assign(Error, { stackTraceLimit }));
  const template = compile('<dtml-let s="[x] * 2"><dtml-var "6 // x"></dtml-let>');
  assertFlat(1_000_000, (n) => {
    if (n % 2) assert.equal(template.render({ x: 2 }), '3');
    else assert.ok(fails(() => template.render({ x: 0 })));
  });
});

test('syntax errors, limits, and values that refer to themselves', () => {
  const cycles = compile(
    `a = ['a' * 999]; a.append(a)
d = {}; d[1] = (d, a.append, ValueError(d))
def f(): return f, d
raise ValueError(a)`,
    { syntax: 'script' },
  );
  const limited = compile('<dtml-var self>', { limits: { depth: 9 } });
  assertFlat(10_000, (n) => {
    assert.ok(fails(() => compile(`<dtml-if x${n}><dtml-var "(${n}">`)));
    assert.ok(fails(() => cycles.render()));
    assert.ok(fails(() => limited.render({ self: limited })));
  });
});

test('after a trap the next call works, with templates compiled earlier', async () => {
  // The modifier is the VM's, which goes on to call an import.
  const part = 'Hi <dtml-var name url_unquote>';
  const page = compile('<dtml-var part>!', { templates: { part } });
  const name = () => {
    sabotage = true;
    return 'Bo';
  };
  const isTrap = (error) => error instanceof TemplateError && /engine/.test(error.message);
  for (const trap of [
    () => page.render({ name }),
    () => page.renderAsync({ name }),
    () => new Response(page.stream({ name })).text(),
    () =>
      render('<dtml-try><dtml-var f><dtml-except></dtml-try>', { f: () => page.render({ name }) }),
    () => compile(name()),
  ]) {
    const before = instances.length;
    await assert.rejects(async () => trap(), isTrap, String(trap));
    assert.equal(page.render({ name: 'Ada' }), 'Hi Ada!');
    assert.equal(instances.length, before + 1);
  }
});

test('a render that waits during a trap fails, and does not hang', async () => {
  const page = compile('<dtml-var name>');
  let arrive;
  const waiting = page.renderAsync({ name: new Promise((resolve) => (arrive = resolve)) });
  await null;
  sabotage = true;
  assert.throws(() => page.render({ name: 'Bo' }), TemplateError);
  arrive('Ada');
  await assert.rejects(waiting, TemplateError);
  assert.equal(await page.renderAsync({ name: 'Ada' }), 'Ada');
});
