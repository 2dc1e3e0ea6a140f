import { DiagnosticError, error } from '../shared/diagnostic.js';
import { locationOf } from './location.js';
import type { ts } from './typescript.js';

/** Far above real code. They keep a few lines that multiply from taking all time or memory. */
export const LIMITS = {
  /** In one list or one argument, with all that is nested in it. */
  values: 10_000,
  /** In a text that is joined from parts. */
  characters: 100_000,
  /** From a constant to the next that it is made of, and so on. */
  constantDepth: 500,
  /** Calls that one decorator stands for. */
  wrapperCalls: 1_000,
  /** Modules that each pass the next on by `export *`. */
  reExportDepth: 100,
  /** Of syntax. The compiler's stack ends soon after. A chain of operators is one level. */
  nesting: 1_000,
};

/** `problem` says which limit is passed, and how to mend that. */
export function tooComplex(node: ts.Node, problem: string): DiagnosticError {
  return new DiagnosticError(error('too-complex', locationOf(node), problem));
}

export function isStackOverflow(cause: unknown): boolean {
  return cause instanceof RangeError && cause.message.includes('call stack');
}
