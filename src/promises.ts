export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** A promise with its controls. Work done outside the executor has a shorter stack trace. */
export class Deferred<T> {
  resolve!: (value: T) => void;
  reject!: (error: unknown) => void;
  readonly promise = new Promise<T>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
}

/** Like `setTimeout`, which would fire at once for a delay as long as `Infinity`. */
export function startTimeout(
  action: () => void,
  delay: number,
): ReturnType<typeof setTimeout> | undefined {
  return delay < 2 ** 31 ? setTimeout(action, delay) : undefined;
}
