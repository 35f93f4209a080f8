// Puts functions that are alike side by side in a WebAssembly module, where gzip finds the repeats.
//
// Moving a function means renumbering every call, which is left to wasm-opt: this only names each
// function after its place, for `--reorder-functions-by-name`.
import { CODE, IMPORTS, leb, Reader, section, sectionsOf, sized } from './binary.js';

/** Code is compared in pieces of this many bytes. */
const PIECE = 6;
/** A piece that so many functions have says nothing about any. */
const COMMON = 200;
/** About how many bytes back a repeat still counts. */
const REACH = 8000;
/** wasm-opt has put the most called functions first, where an index takes one byte. */
const SHORT_INDEXES = 128;

/** How many functions are imported, which is all that is, and the bodies of the others. */
function functionsOf(module) {
  const sections = new Map(sectionsOf(module));
  const bodies = new Reader(sections.get(CODE)).list((reader) => reader.sized().toString('latin1'));
  return {
    imported: sections.has(IMPORTS) ? new Reader(sections.get(IMPORTS)).number() : 0,
    bodies,
  };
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
  const content = [
    ...sized(Buffer.from('name')),
    1,
    ...sized([...leb(names.length), ...names.flat()]),
  ];
  return Buffer.concat([module, section(0, content)]);
}
