// Reads and writes `name = literal` lines in Python's notation. Nothing is ever executed.
import { ProductError } from './error.js';

/** A value that a MANIFEST can hold. Tuples and lists are both arrays. */
export type Literal =
  string | number | boolean | null | readonly Literal[] | { readonly [key: string]: Literal };

const MAX_DEPTH = 32;
const NAME = /[A-Za-z_]\w*/y;
const NUMBER = /[-+]?(?:0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)l?/iy;
const QUOTE = /(?:[ub]?r?|rb)(?:'''|"""|'|")/iy;
const BLANK = /[ \t\f]+|\\\n|#.*/y;
const BLANK_IN_BRACKETS = /\s+|\\\n|#.*/y;
const CONSTANTS = new Map([
  ['True', true],
  ['False', false],
  ['None', null],
]);
const ESCAPE =
  /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}|.)/gs;
const ESCAPES: Record<string, string> = {
  '\n': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

function unescapeString(text: string): string {
  return text.replace(ESCAPE, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
    if (code.length > 1) return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
    return ESCAPES[code] ?? whole;
  });
}

class Parser {
  #at = 0;
  #depth = 0;
  #numbersAsText = false;

  constructor(readonly text: string) {}

  fail(expected: string): never {
    const lines = this.text.slice(0, this.#at).split('\n');
    const place = `MANIFEST:${lines.length}:${lines[lines.length - 1].length + 1}`;
    throw new ProductError(`${place}: expected ${expected}`);
  }

  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  /** Takes the next token if it matches. */
  take(pattern: RegExp): string | undefined {
    while (this.match(this.#depth > 0 ? BLANK_IN_BRACKETS : BLANK));
    return this.match(pattern);
  }

  // fields: ((NAME '=' value | string)? (NEWLINE | ';'))*
  fields(textFields: string[]): Record<string, Literal> {
    const fields: [string, Literal][] = [];
    while (this.#at < this.text.length) {
      const name = this.strings() === undefined ? this.take(NAME) : undefined;
      if (name) {
        if (!this.take(/=/y)) this.fail(`'=' after ${name}: a MANIFEST is read, not run`);
        this.#numbersAsText = textFields.includes(name);
        fields.push([name, this.bareTuple()]);
      }
      if (this.take(/[\n;]|$/y) === undefined) {
        this.fail('the end of the line: a MANIFEST holds only `name = literal` lines');
      }
    }
    return Object.fromEntries(fields);
  }

  // bare tuple: value (',' value)* ','?
  bareTuple(): Literal {
    const first = this.value();
    if (!this.take(/,/y)) return first;
    const items = [first];
    while (this.take(/(?=[\n;]|$)/y) === undefined) {
      items.push(this.value());
      if (!this.take(/,/y)) break;
    }
    return items;
  }

  // value: string+ | NUMBER | CONSTANT | '(' items ')' | '[' items ']' | '{' pairs '}'
  value(): Literal {
    const text = this.strings();
    if (text !== undefined) return text;
    const number = this.take(NUMBER)?.replace(/l$/i, '');
    if (number) return this.#numbersAsText ? number : Number(number);
    if (this.take(/\[/y)) return this.items(/]/y, ']', () => this.value()).items;
    if (this.take(/\(/y)) {
      const { items, comma } = this.items(/\)/y, ')', () => this.value());
      return items.length === 1 && !comma ? items[0] : items;
    }
    if (this.take(/\{/y)) return Object.fromEntries(this.items(/}/y, '}', () => this.pair()).items);
    const constant = CONSTANTS.get(this.take(/(?:True|False|None)\b/y) ?? '');
    if (constant !== undefined) return constant;
    this.fail('a string, number, tuple, list or dict: a MANIFEST is read, not run');
  }

  pair(): [string, Literal] {
    const key = String(this.value());
    if (!this.take(/:/y)) this.fail("':'");
    return [key, this.value()];
  }

  items<T>(closer: RegExp, closerText: string, item: () => T) {
    if (++this.#depth > MAX_DEPTH) this.fail(`no more than ${MAX_DEPTH} levels of brackets`);
    const items: T[] = [];
    let comma = true;
    while (!this.take(closer)) {
      if (!comma) this.fail(`',' or '${closerText}'`);
      items.push(item());
      comma = this.take(/,/y) !== undefined;
    }
    this.#depth--;
    return { items, comma };
  }

  /** Adjacent strings are one string. */
  strings(): string | undefined {
    let joined: string | undefined;
    for (let opener = this.take(QUOTE); opener; opener = this.take(QUOTE)) {
      const quote = opener.replace(/^\w*/, '');
      const start = this.#at;
      while (!this.text.startsWith(quote, this.#at)) {
        const char = this.text[this.#at];
        if (!char || (char === '\n' && quote.length === 1)) this.fail(`a closing ${quote}`);
        this.#at += char === '\\' ? 2 : 1;
      }
      const body = this.text.slice(start, this.#at);
      this.#at += quote.length;
      joined = (joined ?? '') + (/r/i.test(opener) ? body : unescapeString(body));
    }
    return joined;
  }
}

/** The assignments in `text`. In `textFields` numbers keep their spelling: 1.10 is not 1.1. */
export function parseLiterals(text: string, textFields: string[]): Record<string, Literal> {
  return new Parser(text).fields(textFields);
}

/** A value in Python's notation, which `parseLiterals` reads back. */
export function formatLiteral(value: unknown, depth = 0): string {
  const inner = (item: unknown) => formatLiteral(item, depth + 1);
  // JSON's strings are Python's too.
  if (typeof value === 'string' || Number.isFinite(value)) return JSON.stringify(value);
  for (const [name, constant] of CONSTANTS) if (value === constant) return name;
  if (depth >= MAX_DEPTH) throw new ProductError('a MANIFEST field is nested too deeply');
  if (Array.isArray(value))
    return `(${value.map(inner).join(', ')}${value.length === 1 ? ',' : ''})`;
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new ProductError(`a MANIFEST cannot hold ${String(value)}`);
  }
  const pairs = Object.entries(value as object).map(
    ([key, item]) => `${inner(key)}: ${inner(item)}`,
  );
  return `{${pairs.join(', ')}}`;
}
