// Reads a request's body and its form, whose field names may carry types as in `age:int`.
import { type Converters, isType } from './converters.js';
import { fail, quoted } from './errors.js';

type Field = [name: string, value: string | Upload];

/** A file from a form. */
class Upload {
  readonly #bytes: Uint8Array;

  constructor(
    readonly filename: string,
    readonly content_type: string,
    bytes: ArrayBuffer,
  ) {
    this.#bytes = new Uint8Array(bytes);
  }

  get size(): number {
    return this.#bytes.length;
  }

  read(): Uint8Array {
    return this.#bytes;
  }

  toString(): string {
    return new TextDecoder().decode(this.#bytes);
  }
}

/** The body, read no further than `limit` bytes whatever its headers claim. */
export async function readBody(request: Request, limit: number): Promise<Blob> {
  const tooLarge = () =>
    fail('ContentTooLarge', `a request's body can have ${limit} bytes at most`);
  if (Number(request.headers.get('content-length')) > limit) throw tooLarge();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const reader = request.body?.getReader();
  for (let size = 0; reader; ) {
    const { done, value } = await reader.read().catch(() => {
      throw fail('BadRequest', "the request's body broke off");
    });
    if (done) break;
    size += value.length;
    if (size > limit) {
      reader.cancel().catch(() => {});
      throw tooLarge();
    }
    chunks.push(value);
  }
  return new Blob(chunks);
}

/** The fields in a body of this type. Other types have none. */
export async function bodyFields(body: Blob, type: string): Promise<Field[]> {
  if (/^application\/x-www-form-urlencoded\b/i.test(type)) {
    // The constructor would drop a question mark from the first name.
    return [...new URLSearchParams(`&${await body.text()}`)];
  }
  if (!/^multipart\/form-data\b/i.test(type)) return [];
  const parts = await new Response(body, { headers: { 'content-type': type } })
    .formData()
    .catch(() => Promise.reject(fail('BadRequest', 'the multipart form is malformed')));
  const fields: Field[] = [];
  for (const [name, part] of parts) {
    if (typeof part === 'string') fields.push([name, part]);
    else
      fields.push([name, part.name && new Upload(part.name, part.type, await part.arrayBuffer())]);
  }
  return fields;
}

const FLAGS = ['list', 'tuple', 'default', 'ignore_empty', 'required'];

function splitName(key: string): [name: string, marks: string[]] {
  const parts = key.split(':');
  let end = parts.length;
  while (end > 1 && (isType(parts[end - 1]) || FLAGS.includes(parts[end - 1]))) end--;
  return [parts.slice(0, end).join(':'), parts.slice(end)];
}

/** The values by name. A name that is repeated, or marked `:list`, has a list. */
export function readForm(fields: Field[], converters: Converters): Map<string, unknown> {
  type Found = Map<string, { values: unknown[]; isList: boolean }>;
  const [sent, defaults]: Found[] = [new Map(), new Map()];
  for (const [key, given] of fields) {
    const [name, marks] = splitName(key);
    const what = `the field ${quoted(name)}`;
    if (given === '' && marks.includes('ignore_empty')) continue;
    if (marks.includes('required') && typeof given === 'string' && !given.trim()) {
      throw fail('BadRequest', `${what} must not be empty`);
    }
    const type = marks.find(isType);
    const into = marks.includes('default') ? defaults : sent;
    const found = into.get(name) ?? { values: [], isList: false };
    found.values.push(type ? converters.convert(type, String(given), what) : given);
    found.isList ||= found.values.length > 1 || marks.includes('list') || marks.includes('tuple');
    into.set(name, found);
  }
  const form = new Map<string, unknown>();
  for (const [name, { values, isList }] of [...sent, ...defaults]) {
    if (!form.has(name)) form.set(name, isList ? values : values[0]);
  }
  return form;
}
