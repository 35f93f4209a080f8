// `npm run bench`: builds the package and times it beside its peers.
//   --runtime node,chromium,workerd,startup   where to measure (default: all)
//   --workload table,…  --engine dtml,eta,…   only these
//   --rounds N   --chart FILE   --no-build
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { buildPackage } from '../scripts/lib/package.js';
import { setUpSystemTools } from '../scripts/lib/setup.js';
import { Failure, main } from '../scripts/lib/shell.js';
import { chart, table } from './report.js';
import { RUNTIMES } from './runtimes.js';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({
  options: {
    runtime: text('node,chromium,workerd,startup'),
    workload: text(),
    engine: text(),
    rounds: text('15'),
    chart: text(),
    'no-build': { type: 'boolean' },
  },
});

await main(async () => {
  if (!values['no-build']) await buildPackage();
  const rounds = Number(values.rounds);
  const [workloads, engines] = [values.workload?.split(','), values.engine?.split(',')];
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
  for (const runtime of values.runtime.split(',')) {
    if (runtime === 'startup') {
      const { measureStartup } = await import('./startup.js');
      const times = measureStartup(rounds).map(([name, ms]) => `${name} ${ms.toFixed(1)} ms`);
      console.log(`\nImport to first render in a fresh process: ${times.join(', ')}`);
      continue;
    }
    if (!Object.hasOwn(RUNTIMES, runtime)) throw new Failure(`there is no runtime '${runtime}'`);
    if (runtime === 'chromium') setUpSystemTools();
    // The clocks of Chromium and workerd are coarse.
    const roundMs = runtime === 'node' ? 20 : 40;
    const { results, ratios } = await RUNTIMES[runtime]({ workloads, engines, rounds, roundMs });
    console.log(
      `\n${runtime}: dtml's time as a ratio of each engine's (below 1, dtml is faster)\n`,
    );
    console.log(table(results));
    for (const [title, ratio] of ratios) console.log(`${title}: ${ratio.toFixed(2)} times as long`);
    const small = results.find(({ name }) => name === 'table');
    if (values.chart && small && runtime === 'node') {
      writeFileSync(values.chart, chart(small, ['Eta', 'Handlebars', 'Nunjucks']));
    }
  }
});
