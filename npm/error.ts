// The one error that the package throws.
import { addBrand, ERROR, hasBrand } from './brands.js';

/** A place in a template. Lines and columns count from 1, columns in code points. */
export interface TemplateLocation {
  template: string;
  line: number;
  column: number;
}

/** A syntax error, as `Environment.check` lists it. */
export interface Diagnostic extends TemplateLocation {
  type: 'ParseError';
  message: string;
  /** The source line and a caret. */
  frame: string;
}

export interface TemplateErrorOptions {
  /** Where it happened, then each call of a template that led there. */
  trace?: readonly TemplateLocation[];
  frame?: string;
  cause?: unknown;
}

const CALLS_IN_MESSAGE = 8;

const place = ({ template, line, column }: TemplateLocation) => `${template}:${line}:${column}`;

/** Why a template could not be compiled or rendered. */
export class TemplateError extends Error {
  /** The error's class in a template: `'ParseError'`, `'KeyError'`, `'LimitError'` … */
  readonly type: string;
  /** What went wrong: the `message` without its type and place. */
  readonly detail: string;
  /** The name of the template; with `line`, `column` and `frame`, absent if it has no place. */
  readonly template: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** The source line and a caret. */
  readonly frame: string | undefined;
  /** The calls of templates that led there, innermost first. */
  readonly chain: readonly TemplateLocation[];

  constructor(type: string, detail: string, options: TemplateErrorOptions = {}) {
    const [where, ...chain] = options.trace ?? [];
    const lines = [`${type}: ${detail}${where ? ` (${place(where)})` : ''}`];
    if (options.frame) lines.push(options.frame);
    for (const call of chain.slice(0, CALLS_IN_MESSAGE)) lines.push(`called from ${place(call)}`);
    if (chain.length > CALLS_IN_MESSAGE) lines.push(`and ${chain.length - CALLS_IN_MESSAGE} more`);
    super(lines.join('\n'), options.cause === undefined ? undefined : { cause: options.cause });
    this.type = type;
    this.detail = detail;
    this.template = where?.template;
    this.line = where?.line;
    this.column = where?.column;
    this.frame = options.frame || undefined;
    this.chain = chain;
  }

  /** @internal The errors of `dtml/lite`, and of any other copy of the package, count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary test
    const { prototype } = this;
    if (!Object.hasOwn(prototype, ERROR)) return {}.isPrototypeOf.call(prototype, value as object);
    return typeof value === 'object' && value !== null && hasBrand(value, ERROR);
  }
}

addBrand(TemplateError.prototype, ERROR).name = 'TemplateError';
