import { DiagnosticError } from '../diagnostic.js';
import { isStackOverflow, tooComplex } from '../limits.js';
import type { ts } from '../project/typescript.js';

// Each is far above what people write. They keep generated or unlucky code from taking hours.

/** Constants, choices and terms of a `+`, one inside the other. */
export const MOST_NESTING = 100;

export const MOST_TAG_LENGTH = 10_000;

/** The ways to one call of the bus through the wrappers around it. */
export const MOST_PATHS_TO_CALL = 10_000;

/** The ways through wrappers in a whole project. */
export const MOST_PATHS = 50_000;

/** Thrown past a limit. The message says what is too much, and ends a sentence about a call. */
export class TooComplex extends Error {}

/** Why a call could not be followed, if that is what `cause` tells. */
export function excessOf(cause: unknown): string | undefined {
  if (cause instanceof TooComplex) return cause.message;
  if (cause instanceof DiagnosticError && cause.diagnostic.code === 'too-complex')
    return cause.message;
  // The compiler recurses, and has no limit but the stack.
  return isStackOverflow(cause) ? 'it is nested too deeply for the compiler' : undefined;
}

/** Turns an overflow of the compiler's stack into an error at `node`. */
export function withinStack<T>(node: ts.Node, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    throw tooComplex(
      node,
      'the compiler runs out of stack on the types here; write some of them down',
    );
  }
}
