import type { Receipt } from '../durable-host.js';
import { Changes } from '../waiting.js';
import { BufferLimit } from './buffer-limit.js';

interface Arrival {
  readonly text: unknown;
  readonly receipt: Receipt | undefined;
}

/** Must not throw or reject. Later messages wait for the promise, if it returns one. */
type Handle = (text: unknown, receipt: Receipt | undefined) => void | Promise<void>;

/**
 * Hands over incoming messages in order, one at a time. It starts from a microtask, so the bus is
 * never in the middle of a send, however the transport calls.
 */
export class Inbox {
  /** No message is handed over before it resolves. */
  start: Promise<void> | undefined;
  readonly #limit: BufferLimit;
  readonly #changes = new Changes();
  #arrivals: Arrival[] = [];
  #draining = false;
  #heldUp = false;

  constructor(
    maxBuffered: number,
    private readonly handle: Handle,
  ) {
    this.#limit = new BufferLimit(maxBuffered);
  }

  /**
   * Throws if full. A burst that nothing holds up is gone within the turn, whatever its size, and a
   * transport that waits for receipts bounds its own messages.
   */
  add(text: unknown, receipt?: Receipt): void {
    if (this.#heldUp && !receipt) this.#limit.check(lengthOf(text));
    this.#limit.take(lengthOf(text));
    this.#arrivals.push({ text, receipt });
    if (this.#draining) return;
    this.#draining = true;
    void Promise.resolve(this.start).then(() => this.#drain());
  }

  emptied(limit: number): Promise<boolean> {
    return this.#changes.until(() => !this.#draining, limit);
  }

  async #drain(): Promise<void> {
    while (this.#arrivals.length) {
      const arrivals = this.#arrivals;
      this.#arrivals = [];
      for (const { text, receipt } of arrivals) {
        const checking = this.handle(text, receipt);
        if (checking) {
          this.#heldUp = true;
          await checking;
          this.#heldUp = false;
        }
        this.#limit.release(lengthOf(text));
      }
    }
    this.#draining = false;
    this.#changes.notify();
  }
}

function lengthOf(text: unknown): number {
  return typeof text === 'string' ? text.length : 0;
}
