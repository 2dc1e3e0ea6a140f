import { DiagnosticError } from '../../shared/diagnostic.js';
import { isStackOverflow, tooComplex } from '../../project/limits.js';
import type { ts } from '../../project/typescript.js';
import type { Site } from './model.js';

// Each is far above what people write. They keep generated or unlucky code from taking hours.

/** Constants, choices and terms of a `+`, one inside the other. */
export const MOST_NESTING = 100;

export const MOST_TAG_LENGTH = 10_000;

/** The ways to one call of the bus through the wrappers around it. */
export const MOST_PATHS_TO_CALL = 10_000;

/** The ways through wrappers in a whole project. */
export const MOST_PATHS = 50_000;

/** Thrown past a limit. The message says what is too much. */
export class TooComplex extends Error {}

/** Hears of a place that is past a limit. `excess` says what is too much. */
export type OnTooComplex = (site: Site, excess: string) => void;

/** Gives what `read` gives. Past a limit, it gives what `otherwise` makes of the excess. */
export function withinLimits<T>(read: () => T, otherwise: (excess: string) => T): T {
  try {
    return read();
  } catch (cause) {
    const isOfConstants =
      cause instanceof DiagnosticError && cause.diagnostic.code === 'too-complex';
    if (cause instanceof TooComplex || isOfConstants) return otherwise(cause.message);
    // The compiler recurses, and has no limit but the stack.
    if (isStackOverflow(cause)) return otherwise('it is nested too deeply for the compiler');
    throw cause;
  }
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
