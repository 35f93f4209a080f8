// Times the engines against each other. It runs unchanged in Node, Chromium and workerd.
import { createEngines } from './engines.js';
import { PAIRS, WORKLOADS } from './workloads.js';

/** Long enough for the optimising compilers to have done their work on every engine. */
const WARM_UP_MS = 600;

const encoder = new TextEncoder();

/** Engines spell the same escapes differently, and some escape more than HTML needs. */
function canonical(html) {
  const spelled = { 34: '&quot;', 39: '&#x27;' };
  return html.replace(/&#(x?)([\da-f]+);/gi, (_, hex, digits) => {
    const code = Number.parseInt(digits, hex ? 16 : 10);
    return spelled[code] ?? String.fromCharCode(code);
  });
}

/** A function that makes the workload's page once, or undefined if the engine cannot. */
function contestant(engine, { sources, data, isAsync = false, compiles }) {
  const source = sources[engine.name] ?? sources[engine.language];
  if (!source) return undefined;
  const { page, ...templates } = typeof source === 'object' ? source : { page: source };
  const compile = engine.prepare(templates, isAsync);
  if (compiles) return () => compile(page)(data);
  const render = compile(page);
  return () => render(data);
}

async function time(render, count, isAsync) {
  const start = performance.now();
  if (isAsync) for (let n = 0; n < count; n++) encoder.encode(await render());
  else for (let n = 0; n < count; n++) encoder.encode(render());
  // On Workers the clock moves only when the code waits.
  if ('WebSocketPair' in globalThis) await new Promise((wake) => setTimeout(wake));
  return performance.now() - start;
}

/** Warms `render` up, and finds how many runs fill a round. */
async function calibrate(render, isAsync, roundMs) {
  let count = 1;
  for (let spent = 0; spent < WARM_UP_MS; ) {
    const ms = await time(render, count, isAsync);
    spent += ms;
    count = Math.max(1, Math.round(count * Math.min(roundMs / Math.max(ms, 0.01), 4)));
  }
  return count;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median microseconds to a page as UTF-8, for each engine and workload in `entries`. They take
 * turns in every round, so that a busy moment costs them all alike.
 */
async function race(entries, { rounds, roundMs }) {
  const field = [];
  for (const [engine, workload] of entries) {
    const render = contestant(engine, workload);
    if (!render) continue;
    if (canonical(await render()) !== (await workload.sources.floor(workload.data))) {
      throw new Error(`${engine.title} renders another page for '${workload.name}'`);
    }
    const { isAsync } = workload;
    field.push({
      engine,
      render,
      isAsync,
      count: await calibrate(render, isAsync, roundMs),
      times: [],
    });
  }
  for (let round = 0; round < rounds; round++) {
    for (const { render, count, isAsync, times } of field) {
      times.push(((await time(render, count, isAsync)) * 1000) / count);
    }
  }
  return field.map(({ engine, times }) => [engine.title, median(times)]);
}

export async function measure({ minijinja, canEval, workloads, engines, ...timing }) {
  const chosen = (names) => (each) => !names || names.includes(each.name);
  const runnable = createEngines(minijinja).filter((engine) => canEval || !engine.needsEval);
  const [results, ratios] = [[], []];
  for (const workload of WORKLOADS.filter(chosen(workloads))) {
    const entries = runnable.filter(chosen(engines)).map((engine) => [engine, workload]);
    const micros = Object.fromEntries(await race(entries, timing));
    results.push({ name: workload.name, title: workload.title, micros });
  }
  const dtml = runnable.find(({ name }) => name === 'dtml');
  for (const { title, pair, scale } of PAIRS.filter(chosen(workloads))) {
    const [[, first], [, second]] = await race(
      pair.map((workload) => [dtml, workload]),
      timing,
    );
    ratios.push([title, (second * scale) / first]);
  }
  return { results, ratios };
}
