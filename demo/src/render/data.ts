// Reads the data: JSON, in which {"$date": "…"} is a date. Unlike JSON.parse it gives the place and
// the same message in every browser, and keeps long integers exact.
import { isRecord } from '../state/project.js';

const DEEPEST = 200;
const BLANK = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD = /(?:true|false|null)\b/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in a string
const STRING_PART = /[^"\\\0-\x1f]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

export class DataError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** A time without an offset is in UTC, so that a shared link means the same to everyone. */
function toDate(text: unknown, offset: number): Date {
  const [, day, time = '00:00', zone = 'Z'] =
    ISO_DATE.exec(typeof text === 'string' ? text : '') ?? [];
  const date = new Date(`${day}T${time}${zone}`);
  // JavaScript would take 30 February for a day in March.
  if (day && !Number.isNaN(+date) && new Date(day).toISOString().startsWith(day)) return date;
  throw new DataError('"$date" needs a date such as "2024-05-17" or "2024-05-17T09:30Z"', offset);
}

class Reader {
  at = 0;

  constructor(readonly text: string) {}

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  peek(): string | undefined {
    this.take(BLANK);
    return this.text[this.at];
  }

  expected(what: string): never {
    const next = this.peek();
    if (next === "'") throw new DataError('JSON strings need double quotes', this.at);
    if (next) throw new DataError(`expected ${what}`, this.at);
    throw new DataError(`expected ${what}, but the data ends`, this.text.trimEnd().length - 1);
  }

  value(depth: number): unknown {
    if (depth > DEEPEST) throw new DataError(`nested more than ${DEEPEST} deep`, this.at);
    const next = this.peek();
    if (next === '{') return this.object(depth);
    if (next === '"') return this.string();
    if (next === '[') {
      const items: unknown[] = [];
      this.list(']', () => items.push(this.value(depth + 1)));
      return items;
    }
    const literal = this.take(NUMBER) ?? this.take(WORD) ?? this.expected('a value');
    const isLong = /^-?\d+$/.test(literal) && !Number.isSafeInteger(Number(literal));
    return isLong ? BigInt(literal) : JSON.parse(literal);
  }

  string(): string {
    const start = this.at++;
    while (this.take(STRING_PART));
    const next = this.text[this.at++];
    if (next === '"') return JSON.parse(this.text.slice(start, this.at));
    if (next === '\\') throw new DataError('write a backslash as \\\\', this.at - 1);
    if (next === '\t') throw new DataError('write a tab as \\t', this.at - 1);
    throw new DataError('this string is not closed on its line', start);
  }

  list(close: string, readItem: () => void): void {
    this.at++;
    while (this.peek() !== close) {
      readItem();
      if (this.peek() === close) break;
      if (this.peek() !== ',') this.expected(`',' or '${close}'`);
      const comma = this.at++;
      if (this.peek() === close) throw new DataError(`remove the comma before '${close}'`, comma);
    }
    this.at++;
  }

  object(depth: number): object {
    const entries: [string, unknown][] = [];
    let valueAt = 0;
    this.list('}', () => {
      if (this.peek() !== '"') this.expected('a key in double quotes');
      const key = this.string();
      if (this.peek() !== ':') this.expected("':'");
      this.at++;
      this.peek();
      valueAt = this.at;
      entries.push([key, this.value(depth + 1)]);
    });
    const isDate = entries.length === 1 && entries[0][0] === '$date';
    return isDate ? toDate(entries[0][1], valueAt) : Object.fromEntries(entries);
  }
}

/** The names that `text` gives a template. Throws a `DataError`. */
export function parseData(text: string): Record<string, unknown> {
  const reader = new Reader(text);
  if (!reader.peek()) return {};
  const start = reader.at;
  const data = reader.value(0);
  if (reader.peek()) reader.expected('the end of the data');
  if (isRecord(data) && !(data instanceof Date)) return data;
  throw new DataError('the data must be an object, such as {"name": "Ada"}', start);
}

/** A key found at any depth of the data. */
export interface DataKey {
  name: string;
  /** The key that holds it; absent at the top. */
  parent?: string;
  /** What a template sees there: `str`, `list`, `DateTime` … */
  type: string;
}

function typeOf(value: unknown): string {
  if (value === null) return 'None';
  if (value instanceof Date) return 'DateTime';
  if (Array.isArray(value)) return 'list';
  if (typeof value === 'object') return 'object';
  if (typeof value === 'string') return 'str';
  if (typeof value === 'boolean') return 'bool';
  return typeof value === 'bigint' || Number.isInteger(value) ? 'int' : 'float';
}

/** The data's keys, once for each parent, the outermost first. */
export function keysOf(data: object): DataKey[] {
  const keys = new Map<string, DataKey>();
  const queue: [unknown, string?][] = [[data]];
  for (const [holder, parent] of queue) {
    if (Array.isArray(holder)) for (const item of holder) queue.push([item, parent]);
    if (!isRecord(holder)) continue;
    for (const [name, value] of Object.entries(holder)) {
      const id = JSON.stringify([parent, name]);
      if (!keys.has(id)) keys.set(id, { name, parent, type: typeOf(value) });
      queue.push([value, name]);
    }
  }
  return [...keys.values()];
}
