import { isThenable } from '../../core/internal.js';

/** How a call ended. The error is boxed, since `undefined` can be thrown. */
export type Failure = { readonly error: unknown } | undefined;

/** Runs a hook's `next`, and tells when it has ended. A synchronous call stays synchronous. */
export function follow(next: () => unknown, onEnd: (failure: Failure) => void): unknown {
  const pass = (result: unknown): unknown => {
    onEnd(undefined);
    return result;
  };
  const rethrow = (error: unknown): never => {
    onEnd({ error });
    throw error;
  };
  let result: unknown;
  try {
    result = next();
  } catch (error) {
    rethrow(error);
  }
  // A new promise, as a second `then` would run a lazy query twice, and hide an unhandled rejection.
  return isThenable(result) ? Promise.resolve(result).then(pass, rethrow) : pass(result);
}
