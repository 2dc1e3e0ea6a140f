import { Changes } from '../bridge/waiting.js';
import type { NatsContext } from './context.js';
import { NANOSECONDS_PER_MILLISECOND } from './jetstream.js';
import type { Delivery } from './puller.js';
import type { Stream } from './stream.js';

const TICK = 250;

/** How long closing waits for verdicts that are a moment behind their handlers. */
const LAST_VERDICTS = 500;

/** `return` is for a message that was not tried, and a number is the wait before the next try. */
export type Verdict = 'acknowledge' | 'return' | number;

interface Held {
  /** The latest, for only its reply subject is sure to count. */
  delivery: Delivery;
  isReturned: boolean;
}

/** The messages that this node has pulled: keeps them alive on the server, and answers for each. */
export class HeldMessages {
  readonly #held = new Map<string, Held>();
  readonly #changes = new Changes();
  #timer: ReturnType<typeof setInterval> | undefined;
  #keptAliveAt = 0;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {}

  get size(): number {
    return this.#held.size;
  }

  /** Returns whether the message is new here, and so needs a verdict. */
  hold(key: string, delivery: Delivery): boolean {
    const isNew = this.#held.get(key)?.isReturned ?? true;
    this.#held.set(key, { delivery, isReturned: false });
    if (!this.#timer && !this.context.closed) {
      this.#keptAliveAt = performance.now();
      this.#timer = setInterval(() => this.#tick(), TICK);
    }
    return isNew;
  }

  settle(key: string, verdict: Verdict): void {
    const held = this.#held.get(key);
    if (!held) return;
    if (verdict === 'return') {
      // A moment later: by then a node that shuts down has stopped pulling, and they go in order.
      held.isReturned = true;
    } else if (verdict === 'acknowledge') {
      this.#release(key, '+ACK');
    } else {
      const delay = Math.round(verdict * NANOSECONDS_PER_MILLISECOND);
      this.#release(key, `-NAK ${JSON.stringify({ delay })}`);
    }
    this.#changes.notify();
  }

  /** Returns what is unfinished, so that it need not wait for the ack wait. */
  async close(): Promise<void> {
    const allSettled = (): boolean => [...this.#held.values()].every((held) => held.isReturned);
    await this.#changes.until(allSettled, LAST_VERDICTS);
    this.#return([...this.#held]);
    clearInterval(this.#timer);
  }

  #tick(): void {
    // Closing returns them all together.
    if (!this.context.host.durable.isClosing()) {
      this.#return([...this.#held].filter(([, held]) => held.isReturned));
    }
    if (!this.#held.size) {
      clearInterval(this.#timer);
      this.#timer = undefined;
    } else if (performance.now() - this.#keptAliveAt >= this.stream.ackWait / 5) {
      this.#keptAliveAt = performance.now();
      for (const held of this.#held.values()) this.#answer(held, '+WPI');
    }
  }

  #return(entries: [string, Held][]): void {
    entries.sort(([, a], [, b]) => a.delivery.streamSequence - b.delivery.streamSequence);
    for (const [key] of entries) this.#release(key, '-NAK');
  }

  #release(key: string, answer: string): void {
    this.#answer(this.#held.get(key)!, answer);
    this.#held.delete(key);
  }

  /** An answer that is lost costs only another delivery. */
  #answer({ delivery }: Held, answer: string): void {
    if (this.context.online && this.context.isUsable) delivery.message.respond(answer);
  }
}
