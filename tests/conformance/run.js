// Reads the conformance cases, and runs one with a given copy of the package.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('./', import.meta.url);

/** The cases of each file, by the file's name. */
export function readCases() {
  const files = readdirSync(new URL('cases/', folder)).map((name) => `cases/${name}`);
  return [...files, 'manual-cases.jsonl'].map((file) => {
    const lines = readFileSync(new URL(file, folder), 'utf8').split('\n').filter(Boolean);
    return [file, lines.map((line) => JSON.parse(line))];
  });
}

function mapValues(value, change) {
  if (Array.isArray(value)) return value.map(change);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, change(item)]));
}

export function decode(value) {
  if (value?.$date) return new Date(value.$date);
  if (value?.$fn !== undefined) return () => decode(value.$fn);
  if (!value?.$throw) return mapValues(value, decode);
  const [name, message] = value.$throw;
  return () => {
    throw Object.assign(new Error(message), { name });
  };
}

function encode(value) {
  if (value instanceof Date) return { $date: value.toISOString().replace('.000Z', 'Z') };
  return typeof value === 'bigint' ? Number(value) : mapValues(value, encode);
}

export function compileCase({ compile }, { source, syntax, templates, scripts, options }) {
  return compile(source, {
    syntax,
    templates,
    scripts,
    escape: 'none',
    timeZone: 'UTC',
    ...options,
  });
}

/** A result in the form of a case's `expect`. */
export const outcome = (result) =>
  typeof result === 'string' ? { output: result } : { value: encode(result) };

export function runCase(dtml, each) {
  try {
    return outcome(compileCase(dtml, each).evaluate(decode(each.data)));
  } catch (error) {
    if (!(error instanceof dtml.TemplateError)) throw error;
    return { error: error.type };
  }
}
