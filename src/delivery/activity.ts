import { Deferred, startTimeout } from '../promises.js';

/** A receiver or a responder. */
export interface Worker {
  readonly handler: { readonly name: string };
  /** How many of its calls wait, or have returned a promise that is still open. */
  openCalls: number;
}

/** Knows who is still at work, for `drain`. */
export class Activity {
  readonly #working = new Set<Worker>();
  readonly #drains = new Set<Deferred<void>>();

  begin(worker: Worker): void {
    if (worker.openCalls++ === 0) this.#working.add(worker);
  }

  end(worker: Worker): void {
    if (--worker.openCalls > 0) return;
    this.#working.delete(worker);
    if (this.#drains.size > 0) this.#resolveIfIdle();
  }

  drain(timeout: number): Promise<void> {
    const drain = new Deferred<void>();
    const timer = startTimeout(() => {
      const names = new Set([...this.#working].map(({ handler }) => handler.name));
      drain.reject(new Error(`apollo-rxbus: drain timed out; at work: ${[...names].join(', ')}`));
    }, timeout);
    this.#drains.add(drain);
    this.#resolveIfIdle();
    return drain.promise.finally(() => {
      clearTimeout(timer);
      this.#drains.delete(drain);
    });
  }

  #resolveIfIdle(): void {
    // After the current turn, whose sends may still make more work.
    void Promise.resolve().then(() => {
      if (this.#working.size === 0) for (const drain of this.#drains) drain.resolve();
    });
  }
}
