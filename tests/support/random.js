// Seeded choices for property tests. SEED and ROUNDS in the environment explore further.

/** Multiplies the number of cases that each property test tries. */
export const rounds = Number(process.env.ROUNDS ?? 1);

export function random(seed) {
  let state = seed + Number(process.env.SEED ?? 0) * 7919;
  const below = (n) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  };
  const pick = (items) => items[below(items.length)];
  /** Up to `most` of `pieces`, joined. */
  const text = (pieces, most) =>
    Array.from({ length: below(most + 1) }, () => pick(pieces)).join('');
  return { below, pick, text };
}
