// Times a fresh Node process from its import of an engine to the end of its first render.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from './measure.js';

const FIRST_RENDERS = {
  dtml: `(await import('dtml')).render('Hello <dtml-var name>!', data)`,
  'dtml/lite': `(await import('dtml/lite')).render('Hello <dtml-var name>!', data)`,
  LiquidJS: `new (await import('liquidjs')).Liquid().parseAndRenderSync('Hello {{ name }}!', data)`,
};

function once(firstRender) {
  const script = `const data = { name: 'Ada' }, start = performance.now(), text = ${firstRender};
    console.log(text === 'Hello Ada!' ? performance.now() - start : text);`;
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const ms = Number(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd }),
  );
  if (Number.isNaN(ms)) throw new Error(`the first render was wrong: ${firstRender}`);
  return ms;
}

/** The median milliseconds for each engine. */
export function measureStartup(rounds) {
  const engines = Object.entries(FIRST_RENDERS);
  const times = Array.from({ length: rounds }, () => engines.map(([, code]) => once(code)));
  return engines.map(([name], index) => [name, median(times.map((round) => round[index]))]);
}
