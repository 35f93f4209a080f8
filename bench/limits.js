// `node bench/limits.js [PATTERN]`: how soon the default limits stop each hostile template, and how
// much it adds to the peak memory. Each runs in a process of its own; time is CPU time.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { compile } from 'dtml';
import { COMPILES, RENDERS } from '../tests/safety/hostile.js';

const [MOST_SECONDS, MOST_MEGABYTES] = [2, 128];
const cases = [...RENDERS, ...COMPILES];

function measure(make) {
  const [source, data, options] = make();
  const peak = () => process.resourceUsage().maxRSS / 1024;
  const [start, before] = [process.cpuUsage(), peak()];
  let outcome = 'no error';
  try {
    compile(source, options).evaluate(data);
  } catch (error) {
    outcome = `${error.type} ${/limits\.\w+/.exec(error.message) ?? ''}`;
  }
  const { user, system } = process.cpuUsage(start);
  return [outcome, (user + system) / 1e6, peak() - before, peak()];
}

const [word = '', index] = process.argv.slice(2);
if (index) {
  console.log(JSON.stringify(measure(cases[index][1])));
} else {
  for (const [index, [name]] of cases.entries()) {
    if (!new RegExp(word).test(name)) continue;
    const args = [fileURLToPath(import.meta.url), word, index];
    const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 });
    const [outcome, seconds, megabytes, total] = stdout
      ? JSON.parse(stdout)
      : ['killed', Infinity, 0, 0];
    const good =
      /^(Limit|Parse)/.test(outcome) && seconds < MOST_SECONDS && megabytes < MOST_MEGABYTES;
    if (!good) process.exitCode = 1;
    const figures = `${seconds.toFixed(2)} s ${megabytes.toFixed(0).padStart(4)} MB (process ${total.toFixed(0)} MB)`;
    console.log(name.padEnd(44), outcome.padEnd(26), figures, good ? '' : 'FAILED');
  }
}
