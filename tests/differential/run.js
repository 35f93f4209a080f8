// `npm run differential`: renders generated cases here and with Zope's DocumentTemplate, and compares.
//   --count N      how many cases, half expressions and half templates (20000)
//   --seed N       the first case's seed; each case takes the next (1)
//   --python PATH  a Python 3.11 that has tests/conformance/requirements.txt installed (python3)
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import * as dtml from 'dtml';
import { runCase } from '../conformance/run.js';
import { data, templates } from './data.js';
import { deliberateDifference } from './deliberate.js';
import { expand, seeded } from './grammar.js';
import { templateRules } from './templates.js';

const { values: options } = parseArgs({
  options: {
    count: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    python: { type: 'string', default: 'python3' },
  },
});
const [count, first] = [Number(options.count), Number(options.seed)];

function stop(reason) {
  console.error(reason);
  process.exit(2);
}

if (!(Number.isInteger(count) && count > 0 && Number.isInteger(first))) {
  stop('--count and --seed take whole numbers');
}

function generate(seed) {
  const random = seeded(Math.imul(seed, 0x9e3779b1));
  const kind = seed % 2 ? 'expression' : 'template';
  const source = expand(templateRules, kind, random, 1 + Math.floor(random() * 3));
  return { id: `${kind}/${seed}`, source, data, templates };
}

const script = fileURLToPath(new URL('../conformance/oracle.py', import.meta.url));
const oracle = spawn(options.python, [script, 'serve'], { stdio: ['pipe', 'pipe', 'inherit'] });
oracle.on('error', (error) => stop(`Cannot run ${options.python}: ${error.message}`));
// A reference that has ended is reported where its answer is missing.
oracle.stdin.on('error', () => {});
const answers = createInterface({ input: oracle.stdout })[Symbol.asyncIterator]();

const tally = new Map();
for (let seed = first; seed < first + count; seed++) {
  const each = generate(seed);
  oracle.stdin.write(`${JSON.stringify(each)}\n`);
  const ours = runCase(dtml, each);
  const { value: line, done } = await answers.next();
  if (done) stop('The reference stopped: see tests/conformance/README.md for how to install it');
  const theirs = JSON.parse(line);

  let verdict = 'error' in theirs ? 'the same error' : 'the same result';
  if (!isDeepStrictEqual(ours, theirs)) {
    verdict = deliberateDifference(each.source, theirs, ours) ?? 'MISMATCH';
  }
  if (verdict === 'MISMATCH') {
    console.log(`${each.id} ${each.source}\n  Zope ${line}\n  dtml ${JSON.stringify(ours)}`);
  }
  tally.set(verdict, (tally.get(verdict) ?? 0) + 1);
}
oracle.stdin.end();

for (const [verdict, times] of tally) console.log(`${String(times).padStart(7)} ${verdict}`);
process.exitCode = tally.has('MISMATCH') ? 1 : 0;
