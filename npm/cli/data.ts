// Reads the JSON given to `dtml render`, keeping big integers exact and placing syntax errors.
import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { formatProblem } from '../files/check.js';
import { decodeFile } from '../files/encoding.js';
import { readBytes } from './io.js';

/** A report that already names its file, line and column. */
export class PlacedError extends Error {}

/** Whether JSON could still follow. Not every message of JSON.parse gives a position. */
function isUnfinished(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as Error;
    const position = / JSON at position (\d+)/.exec(message)?.[1];
    return position ? Number(position) >= start.length : message.startsWith('Unexpected end');
  }
}

function syntaxError(text: string, file: string): PlacedError {
  let [good, bad] = [0, text.trimEnd().length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (isUnfinished(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  const lines = text.slice(0, good).split('\n');
  const before = [...lines[lines.length - 1]];
  const [found] = text.slice(good).trimEnd();
  const shown = before.slice(-60).join('').replaceAll('\t', ' ');
  const [after] = text.slice(good, good + 20).split('\n');
  const gutter = ' '.repeat(String(lines.length).length);
  return new PlacedError(
    formatProblem({
      file,
      line: lines.length,
      column: before.length + 1,
      type: 'not valid JSON',
      message: found ? `unexpected ${JSON.stringify(found)}` : 'it ends too soon',
      frame: `${lines.length} | ${shown}${after}\n${gutter} | ${' '.repeat([...shown].length)}^`,
    }),
  );
}

function revive(file: string, bigMark: string, value: unknown): unknown {
  if (typeof value === 'string' && value.startsWith(bigMark))
    return BigInt(value.slice(bigMark.length));
  if (typeof value !== 'object' || !value || Object.keys(value).join() !== '$date') return value;
  const { $date: text } = value as { $date: unknown };
  // Date.parse takes other spellings too, but guesses at the order of day and month.
  const day = typeof text === 'string' && /^\d{4}-\d\d-\d\d(?=$|[T ])/.exec(text)?.[0];
  const date = new Date(text as string);
  if (day && date.toJSON() && new Date(day).toJSON().startsWith(day)) return date;
  throw new Error(`${file}: ${JSON.stringify(value)} is not a date like "2001-02-03T04:05:06Z"`);
}

function parseJson(text: string, file: string): unknown {
  try {
    JSON.parse(text);
  } catch {
    throw syntaxError(text, file);
  }
  // An integer too big for a double goes through the parser as a marked string.
  const bigMark = crypto.randomUUID();
  const marked = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*/g, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${bigMark}${token}"` : token,
  );
  return JSON.parse(marked, (_, value) => revive(file, bigMark, value));
}

/** The names in the JSON file `path`, or on standard input for `-`. */
export async function readData(path: string, encoding: string | undefined): Promise<object> {
  const [file, bytes] =
    path === '-' ? ['<stdin>', await buffer(process.stdin)] : [path, readBytes(path)];
  // Data usually comes from a program, as UTF-8, even where the templates are old.
  const isPlain = isUtf8(bytes) && !bytes.includes(0);
  const data = parseJson(decodeFile(bytes, file, isPlain ? {} : { encoding }), file);
  if (data && Object.getPrototypeOf(data) === Object.prototype) return data;
  throw new Error(`${file}: the data must be a JSON object of names, as in {"items": [1, 2]}`);
}
