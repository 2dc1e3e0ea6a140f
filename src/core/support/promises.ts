export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Like `setTimeout`, which would fire at once for a delay as long as `Infinity`. */
export function startTimeout(
  action: () => void,
  delay: number,
): ReturnType<typeof setTimeout> | undefined {
  return delay < 2 ** 31 ? setTimeout(action, delay) : undefined;
}
