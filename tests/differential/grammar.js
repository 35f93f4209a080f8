// Seeded expansion of a grammar: `$name` in a choice stands for a choice of the rule `name`.

/** Mulberry32: numbers from 0 up to 1, the same for the same seed. */
export function seeded(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Choices written one after another, separated by `;` and white space. */
export const choices = (strings) => strings.raw[0].trim().split(/\s*;\s+/);

/**
 * A rule is a list of choices, a function of `random`, or `{ leaves, nodes }`. Nodes are chosen
 * while `depth` lasts, and now and then such a rule gives way to `any`, so that types are wrong.
 */
export function expand(rules, name, random, depth) {
  const rule = rules[name];
  if (!rule) throw new Error(`The grammar has no rule called ${name}`);
  if (typeof rule === 'function') return String(rule(random));
  if (rule.mistakes > random()) return expand(rules, 'any', random, depth - 1);
  const list = rule.nodes ? (depth > 0 ? rule.nodes : rule.leaves) : rule;
  const below = () => (rule.nodes ? Math.floor(random() * depth) : depth);
  const choice = list[Math.floor(random() * list.length)];
  const text = choice.replace(/\$([a-z][a-zA-Z]*)~?/g, (_, part) =>
    expand(rules, part, random, below()),
  );
  return rule.mistakes && list === rule.nodes ? `(${text})` : text;
}
