import { Changes } from '../bridge/waiting.js';
import { attempt, delayAfter } from './attempt.js';
import type { ReaderContext } from './context.js';
import { Gate } from './gate.js';
import { progressOf, toError, writeNote, type Progress } from './progress.js';
import type { Delivery } from './store.js';
import type { Subscription } from './subscription.js';
import { pause } from './timers.js';

/** How long to wait after the store has failed, in milliseconds. */
const STORE_PAUSE = 1000;

/** After that the lease has run out, and the event comes again anyway. */
const SETTLING_TRIES = 10;

/** Takes one name's events from the store, and sees each one finished, put back or parked. */
export class Reader {
  readonly #held = new Set<Delivery>();
  readonly #changes = new Changes();
  readonly #suspects = new Gate();
  #stop = new AbortController();
  #isReading = false;

  constructor(
    readonly subscription: Subscription,
    private readonly context: ReaderContext,
  ) {}

  get isIdle(): boolean {
    return !this.#isReading && this.#held.size === 0;
  }

  whenIdle(limit?: number): Promise<boolean> {
    return this.#changes.until(() => this.isIdle, limit);
  }

  /** Starts or stops reading, as the name is bound or not. */
  review(): void {
    if (!this.subscription.isBound) this.#stop.abort();
    else if (!this.#isReading && !this.subscription.isPending) void this.#read();
    this.#changes.notify();
  }

  async renew(): Promise<void> {
    if (this.#held.size === 0) return;
    await this.context.connection.renew(this.subscription.name, [...this.#held]);
  }

  async #read(): Promise<void> {
    const { connection, settings, gate, report } = this.context;
    const { signal } = (this.#stop = new AbortController());
    const room = (): number =>
      (this.subscription.isOrdered ? 1 : Math.min(settings.concurrency, 10_000)) - this.#held.size;
    this.#isReading = true;
    while (!signal.aborted) {
      try {
        if (gate.isReserved) await gate.whenFree();
        else if (room() <= 0) await this.#changes.until(() => room() > 0 || signal.aborted);
        else {
          const deliveries = await connection.take(this.subscription.name, room(), signal);
          for (const delivery of deliveries) void this.#hold(delivery);
        }
      } catch (error) {
        report(error);
        await pause(STORE_PAUSE, signal);
      }
    }
    this.#isReading = false;
    // It may have been bound again meanwhile.
    this.review();
  }

  async #hold(delivery: Delivery): Promise<void> {
    const closeCall = this.context.port.openCall(this.subscription.name);
    this.#held.add(delivery);
    try {
      await this.#schedule(delivery, progressOf(delivery));
    } catch (error) {
      this.context.report(error);
    }
    this.#held.delete(delivery);
    this.#changes.notify();
    closeCall();
  }

  #schedule(delivery: Delivery, progress: Progress): Promise<void> {
    const { gate, settings } = this.context;
    const { attempts, suspicion } = progress;
    if (suspicion === 'none') {
      // If it waited here, a crash of the one that runs alone would count against it.
      if (gate.isReserved) return this.#putBack(delivery, progress, 0);
      return gate.together(() => this.#try(delivery, progress));
    }
    if (suspicion === 'guilty' && attempts >= settings.attempts) {
      const error = new Error(`apollo-rxbus: its process died in attempt ${attempts}`);
      this.#tell(delivery, attempts, error);
      return this.#park(delivery, progress, error);
    }
    if (suspicion === 'suspect' && attempts + 1 < settings.attempts) {
      const trial = (): Promise<void> => this.#try(delivery, progress, 'prime-suspect');
      return this.#suspects.alone(() => gate.together(trial));
    }
    return gate.alone(() => this.#try(delivery, progress, 'guilty'));
  }

  async #try(
    delivery: Delivery,
    before: Progress,
    ifCrashed?: Progress['suspicion'],
  ): Promise<void> {
    if (!this.subscription.isBound) return this.#putBack(delivery, before, 0);
    const attempts = before.attempts + 1;
    if (ifCrashed) {
      const note = writeNote(delivery, { attempts, suspicion: ifCrashed });
      await this.#persist(() => delivery.saveNote(note));
    }

    const verdict = await attempt(this.context, this.subscription, delivery.text, attempts);
    if (verdict.kind === 'done') return this.#persist(() => delivery.finish());
    if (verdict.kind === 'untried') return this.#putBack(delivery, before, verdict.delay);

    const after: Progress = { attempts, suspicion: 'none' };
    this.#tell(delivery, attempts, verdict.error);
    if (verdict.kind === 'invalid' || attempts >= this.context.settings.attempts) {
      return this.#park(delivery, after, toError(verdict.error));
    }
    return this.#putBack(delivery, after, delayAfter(this.context, attempts));
  }

  #putBack(delivery: Delivery, progress: Progress, delay: number): Promise<void> {
    return this.#persist(() => delivery.putBack(writeNote(delivery, progress), delay));
  }

  async #park(delivery: Delivery, progress: Progress, error: Error): Promise<void> {
    await this.#persist(() => delivery.park(writeNote(delivery, progress, error)));
    const { name } = this.subscription;
    const { id, tag } = this.context.format.describe(delivery.text);
    const message =
      `apollo-rxbus: "${name}" has parked the event ${id}: ${error.message}. ` +
      'failed() lists parked events, and replayFailed() puts them back.';
    this.context.port.warn({ code: 'event-parked', message, tag, receiver: name });
  }

  #tell(delivery: Delivery, attempt: number, error: unknown): void {
    const { tag, data, id, headers } = this.context.format.describe(delivery.text);
    const { receiver } = this.subscription.receiverFor(tag);
    const name = receiver?.handler.name ?? this.subscription.name;
    this.context.port.report(error, name, tag, data, undefined, { id, headers, attempt });
  }

  /** Giving up at the first failure would repeat a handler that has finished. */
  async #persist(step: () => Promise<void>): Promise<void> {
    const { closed, report } = this.context;
    for (let tries = 1; !closed.aborted; tries++) {
      try {
        return await step();
      } catch (error) {
        if (tries === SETTLING_TRIES) throw error;
        report(error);
        await pause(STORE_PAUSE, closed);
      }
    }
    throw new Error(`apollo-rxbus: the store closed under "${this.subscription.name}"`);
  }
}
