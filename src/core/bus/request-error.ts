/**
 * Why a request got no answer. A responder's own failure is passed on as it is instead.
 *
 * @example
 * const isLate = error instanceof RequestError && error.code === 'timeout';
 */
export class RequestError extends Error {
  declare readonly code: 'no-responder' | 'timeout' | 'aborted' | 'unbound';
  declare readonly tag: string;

  constructor(code: RequestError['code'], tag: string, options?: { cause?: unknown }) {
    super(`apollo-rxbus: request "${tag}" failed: ${code}`, options);
    Object.assign(this, { name: 'RequestError', code, tag });
  }

  /** @internal The shared bus may come from another copy of the package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const { name, message } = Object(value) as Error;
    const isOurs = name === 'RequestError' && /^apollo-rxbus: /.test(message);
    return (
      (this === RequestError && isOurs) || Function.prototype[Symbol.hasInstance].call(this, value)
    );
  }
}
