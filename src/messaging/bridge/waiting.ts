export interface Deferred<T = void> {
  readonly promise: Promise<T>;
  readonly resolve: (value: T | PromiseLike<T>) => void;
  readonly reject: (reason: unknown) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let settlers!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settlers = { resolve, reject }));
  return { promise, ...settlers };
}

export function ignore(): void {}

/** Lets code wait for a condition on state that others change. */
export class Changes {
  readonly #waiters = new Set<() => void>();

  /** Call after each change. */
  notify(): void {
    this.#waiters.forEach((review) => review());
  }

  /** Resolves to `true` once `condition` holds, or to `false` after `limit` milliseconds. */
  until(condition: () => unknown, limit?: number): Promise<boolean> {
    return new Promise((resolve) => {
      if (condition()) return resolve(true);
      const finish = (met: boolean): void => {
        clearTimeout(timer);
        this.#waiters.delete(review);
        resolve(met);
      };
      const review = (): void => void (condition() && finish(true));
      const timer = limit === undefined ? undefined : setTimeout(finish, limit, false);
      this.#waiters.add(review);
    });
  }
}
