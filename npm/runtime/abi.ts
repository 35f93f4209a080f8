// The numbers that cross the WebAssembly boundary. crates/dtml-wasm is the other half.

// A value's code holds one of these tags in its low four bits, and a number above them.
export const MISSING = 0;
export const NONE = 1;
export const BOOL = 2;
export const INT = 3;
export const WIDE_INT = 4;
export const FLOAT = 5;
export const STR = 6;
export const MARKUP = 7;
export const LIST = 8;
export const RECORD = 9;
export const MAP = 9 | (1 << 4);
export const ITERABLE = 9 | (2 << 4);
export const FUNCTION = 9 | (3 << 4);
export const ORDINARY_RECORD = 9 | (4 << 4);
export const DATE = 10;
export const BYTES = 11;
export const BIG_INT = 12;
export const TEMPLATE = 13;
export const THROWN = 14;
export const FATAL = 14 | (1 << 4);
export const PENDING = 15;

const LARGEST = 2 ** 27 - 1;

/** A code with a count, which is cut to what fits. */
export function sized(tag: number, count: number): number {
  return tag | (Math.min(count, LARGEST) << 4);
}

// How a run ended.
export const TEXT = 0;
export const VALUE = 1;
export const FAILED = 2;
export const WAITING = 3;
export const FULL = 4;
export const HTML = 5;

// The flags of `start`.
export const CLASSIC = 1;
export const AS_TEXT = 2;
export const STREAM = 4;
export const HAS_DEFAULTS = 8;
export const HAS_MAPPING = 16;
export const HAS_DATA = 32;
export const BINDS_SQL = 64;
export const ONE_CLIENT = 128;

// The requests of `serve`, besides the numbers of lent functions.
export const GET_NAME = -1;
export const HAS_NAME = -2;

/** A name or a template's name, a line and a column. */
export type Position = [string, number, number];
export type Report = [type: string, detail: string, frame: string, ...trace: Position[]];

export interface Exports {
  memory: WebAssembly.Memory;
  compile(index: number, flags: number, depth: number): number;
  forget(index: number): void;
  variables(index: number): void;
  only_run(index: number): number;
  start(
    id: number,
    program: number,
    flags: number,
    steps: number,
    memory: number,
    output: number,
    depth: number,
  ): number;
  resume(id: number): number;
  serve(id: number, request: number): number;
  weight(id: number): number;
  finish(id: number): void;
}
