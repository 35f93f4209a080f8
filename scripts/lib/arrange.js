// Puts functions that are alike side by side in a WebAssembly module, where gzip finds the repeats.
//
// Moving a function means renumbering every call, which is left to wasm-opt: this only names each
// function after its place, for `--reorder-functions-by-name`.

const [IMPORTS, CODE] = [2, 10];
/** Code is compared in pieces of this many bytes. */
const PIECE = 6;
/** A piece that so many functions have says nothing about any. */
const COMMON = 200;
/** About how many bytes back a repeat still counts. */
const REACH = 8000;
/** wasm-opt has put the most called functions first, where an index takes one byte. */
const SHORT_INDEXES = 128;

function leb(number) {
  return number < 128 ? [number] : [(number & 127) | 128, ...leb(number >> 7)];
}

const sized = (bytes) => [...leb(bytes.length), ...bytes];

/** How many functions are imported, which is all that is, and the bodies of the others. */
function functionsOf(module) {
  let at = 8;
  const number = () => {
    const byte = module[at++];
    return byte < 128 ? byte : (byte & 127) + number() * 128;
  };
  const body = () => {
    const length = number();
    at += length;
    return module.toString('latin1', at - length, at);
  };
  const found = { imported: 0, bodies: [] };
  while (at < module.length) {
    const [id, length] = [module[at++], number()];
    const end = at + length;
    if (id === IMPORTS) found.imported = number();
    if (id === CODE) found.bodies = Array.from({ length: number() }, body);
    at = end;
  }
  return found;
}

/** The indexes of `bodies`. After the first `fixed`, each is the one most like those just before. */
function order(bodies, fixed) {
  const pieces = bodies.map(
    (body) => new Set(Array.from(body.slice(PIECE - 1), (_, at) => body.slice(at, at + PIECE))),
  );
  const owners = new Map();
  for (const [index, own] of pieces.entries()) {
    for (const piece of own) (owners.get(piece) ?? owners.set(piece, []).get(piece)).push(index);
  }
  const left = new Set(bodies.keys());
  let scores = new Float64Array(bodies.length);
  const likeness = (index) => scores[index] / (pieces[index].size + 20);
  return bodies.map((_, place) => {
    const next =
      place < fixed ? place : [...left].reduce((a, b) => (likeness(b) > likeness(a) ? b : a));
    left.delete(next);
    scores = scores.map((score) => (score * REACH) / (REACH + bodies[next].length));
    for (const piece of pieces[next]) {
      const sharing = owners.get(piece);
      if (sharing.length < COMMON) for (const index of sharing) scores[index] += 1 / sharing.length;
    }
    return next;
  });
}

/** A module without names, with each function named after the place that it should have. */
export function nameByPlace(module) {
  const { imported, bodies } = functionsOf(module);
  const names = [];
  for (const [place, index] of order(bodies, SHORT_INDEXES - imported).entries()) {
    names[index] = [...leb(imported + index), ...sized(Buffer.from(`f${100_000 + place}`))];
  }
  const section = [
    ...sized(Buffer.from('name')),
    1,
    ...sized([...leb(names.length), ...names.flat()]),
  ];
  return Buffer.concat([module, Buffer.from([0, ...sized(section)])]);
}
