// `node bench/scaling.js`: the CPU time to compile and render at one size and at ten times that.
import { Environment } from 'dtml';

const SIZE = 5_000;
/** Linear work gives 10 and quadratic work 100; caches and the garbage collector add to it. */
const MOST_RATIO = 25;

const times = (text, n) => Array.from({ length: n }, (_, i) => text.replaceAll('#', i)).join('');
const rows = (n) => Array.from({ length: n }, (_, id) => ({ id, name: `<${id}>` }));

/** Each gives a source, its data and its syntax. */
const CASES = {
  rows: (n) => ['<dtml-in rows><td>&dtml-id;<td>&dtml-name;</dtml-in>', { rows: rows(n * 4) }],
  'rows with statistics': (n) => ['<dtml-in rows>&dtml-mean-id;</dtml-in>', { rows: rows(n) }],
  'template size': (n) => [
    `${times('<p class="a#">text & more</p><script>f(#)</script>', n)}&dtml-a;`,
  ],
  'tag count': (n) => [times('<dtml-if a><a href="&dtml-a;">#</a></dtml-if>', n)],
  'distinct names': (n) => [times('<dtml-var a# missing>', n)],
  branches: (n) => [`<dtml-if b>${times('<dtml-elif b#>#', n)}</dtml-if>`],
  'insertions in one URL': (n) => [`<a href="${times('&dtml-a;', n)}">`],
  'one long expression': (n) => [`<dtml-call "[${times('a + #, ', n)}]">`],
  'unclosed blocks': (n) => [times('<dtml-if a><dtml-in a></dtml-if>', n)],
  'unclosed tags': (n) => [times('<dtml-var a ', n)],
  'unclosed quotes': (n) => [`${times('<dtml-var "a" ', n)}"`],
  'unclosed comments': (n) => [times('<!--#var a ', n)],
  'unclosed entities': (n) => [times('&dtml-a', n)],
  'unclosed HTML': (n) => [times('<svg><title><a b="&dtml-a;', n)],
  'unclosed EPFS': (n) => [times('%(a ', n), {}, 'epfs'],
  'STML tags': (n) => [times('<:set a# `#`:><:val `a#`:>', n), {}, 'stml'],
  'unclosed STML': (n) => [times('<:val `a` ', n), {}, 'stml'],
  'script lines': (n) => [times('a# = #\n', n), {}, 'script'],
};

/** The least time of several runs, in milliseconds. */
function measure([source, data, syntax]) {
  const environment = new Environment({ syntax, globals: { a: 1 } });
  let least = Infinity;
  for (let run = 0; run < 5; run++) {
    const start = process.cpuUsage();
    try {
      environment.compile(source).render(data);
    } catch (error) {
      if (error.type !== 'ParseError') throw error;
    }
    const { user, system } = process.cpuUsage(start);
    least = Math.min(least, (user + system) / 1000);
  }
  return least;
}

for (const [name, make] of Object.entries(CASES)) {
  const large = measure(make(SIZE * 10));
  const small = measure(make(SIZE));
  const good = large < small * MOST_RATIO || large < 5;
  if (!good) process.exitCode = 1;
  const figures = [small, large, large / small].map((figure) => figure.toFixed(1).padStart(8));
  console.log(
    name.padEnd(24),
    `${figures[0]} ms${figures[1]} ms${figures[2]}x`,
    good ? '' : 'FAILED',
  );
}
