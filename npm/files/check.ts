// Finds every fault of a template file, and words each as compilers do.
import type { Environment } from 'dtml';
import { type DecodeOptions, decodeFile, EncodingError } from './encoding.js';

/** A fault and its place. Lines and columns count from 1. */
export interface Problem {
  file: string;
  line: number;
  column: number;
  type: string;
  message: string;
  /** The source line and a caret. */
  frame: string;
}

export function checkFile(
  environment: Environment,
  file: string,
  content: Uint8Array,
  options: DecodeOptions,
): Problem[] {
  try {
    return environment
      .check(decodeFile(content, file, options), { name: file })
      .map(({ line, column, type, message, frame }) => ({
        file,
        line,
        column,
        type,
        message,
        frame,
      }));
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    const message = error.message.replace(`${file}: `, '');
    return [{ file, line: 1, column: 1, type: error.name, message, frame: '' }];
  }
}

export function formatProblem({ file, line, column, type, message, frame }: Problem): string {
  return `${file}:${line}:${column}: ${type}: ${message}\n${frame}`.trimEnd();
}
