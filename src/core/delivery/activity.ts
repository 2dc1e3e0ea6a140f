import { startTimeout } from '../support/promises.js';
import {
  createLink,
  createQueue,
  isEmpty,
  leaveQueue,
  push,
  valuesOf,
  type Link,
} from './queue.js';

/** Knows who is still at work, for `drain`. */
export class Activity {
  /** Whose calls wait, or have returned a promise that is still open. */
  readonly #names = createQueue<string>();
  /** Resolves each `drain` that waits. */
  readonly #drains = new Set<() => void>();

  open(name: string): Link<string> {
    return push(this.#names, createLink(name));
  }

  close(work: Link<string>): void {
    leaveQueue(work);
    if (this.#drains.size > 0 && isEmpty(this.#names)) this.#resolveIfIdle();
  }

  atWork(): string[] {
    return [...new Set(valuesOf(this.#names))];
  }

  drain(timeout: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = startTimeout(() => {
        const names = this.atWork().join(', ');
        reject(new Error(`apollo-rxbus: drain timed out; still at work: ${names}`));
        finish();
      }, timeout);
      const finish = (): void => {
        clearTimeout(timer);
        this.#drains.delete(finish);
        resolve();
      };
      this.#drains.add(finish);
      this.#resolveIfIdle();
    });
  }

  #resolveIfIdle(): void {
    // After the current turn, whose sends may still make more work.
    void Promise.resolve().then(() => {
      if (isEmpty(this.#names)) for (const finish of this.#drains) finish();
    });
  }
}
