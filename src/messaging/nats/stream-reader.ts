import type { Subscription } from 'rxjs';
import { ignore } from '../bridge/waiting.js';
import type { ConnectedPeriod } from './connected-period.js';
import type { NatsContext } from './context.js';
import { CrashSuspects } from './crash-suspects.js';
import { HeldMessages, type Verdict } from './held-messages.js';
import { PacedQueue } from './paced-queue.js';
import type { Parking } from './parking.js';
import { Puller, type Delivery } from './puller.js';
import type { Siblings } from './siblings.js';
import { StreamDelivery } from './stream-delivery.js';
import type { Stream } from './stream.js';

const HEARTBEAT = 1000;

/** Nothing tells when `bus.events` gets a subscriber, so that is looked at this often. */
const WATCHER_POLL = 250;

/** A consumer that takes longer to answer makes the status `disconnected`. */
const STALLED_AFTER = 500;

/** How often the consumer's settings are read, which an operator or a sibling may have changed. */
const REVIEW_INTERVAL = 4000;

/** The longest wait for unacknowledged events to fall due, and the server's leeway on top of it. */
const MAX_DUE_WAIT = 5000;
const DUE_LEEWAY = 500;

/** A new leader takes a moment to look for events that are overdue. */
const MIN_DUE_WAIT = 1750;

/** Reads this durable name's consumer, while the bus has a receiver and no faster than it copes. */
export class StreamReader {
  readonly #held: HeldMessages;
  readonly #delivery: StreamDelivery;
  readonly #suspects: CrashSuspects;
  readonly #queue: PacedQueue;
  #subscription: Subscription | undefined;
  #puller: Puller | undefined;
  /** The server's time of the newest event handed over. */
  #reached = 0;
  #hasWarned = false;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
    private readonly siblings: Siblings,
    parking: Parking,
  ) {
    this.#held = new HeldMessages(context, stream);
    this.#delivery = new StreamDelivery(context, stream, siblings, parking);
    this.#suspects = new CrashSuspects(context, parking);
    this.#queue = new PacedQueue(
      () => stream.ackWait / 6,
      (milliseconds) => this.#checkBlocking(milliseconds),
    );
  }

  start(): void {
    const { context, siblings } = this;
    this.#subscription = context.host.durable.changes.subscribe(() => {
      siblings.receiversChanged();
      // Not in the middle of a `bind`.
      queueMicrotask(() => this.#delivery.changes.notify());
    });
    siblings.receiversChanged();
    void context.keepRunning('read the stream', (period) => this.#read(period));
  }

  /** Resolves once the events stored up to `time` have been handed over, or none will be. */
  async caughtUp(time: number): Promise<void> {
    const { context, stream } = this;
    while (await context.whenOnline()) {
      await context.period.pause(100);
      if (this.#reached > time || !this.siblings.isReading) return;
      if (!context.online || this.#puller?.isStopped !== false) continue;
      const { consumers } = stream.jetStream.manager;
      const info = await consumers.info(context.storeName, stream.durable).catch(ignore);
      if (info && !info.num_pending && this.#queue.isEmpty) return;
    }
  }

  async close(): Promise<void> {
    this.#subscription?.unsubscribe();
    this.siblings.stop();
    await this.#puller?.stop();
    await this.#held.close();
  }

  async #read(period: ConnectedPeriod): Promise<void> {
    const { context, siblings } = this;
    if (!siblings.isReading) context.host.durable.setStalled(false);
    const canGoOn = (): boolean => period.over || siblings.isReading;
    while (!(await context.changes.until(canGoOn, WATCHER_POLL)));
    if (period.over) return;
    await this.#reachConsumer();
    await this.#waitUntilDue(period);
    if (period.over) return;

    const take = (delivery: Delivery): void => this.#take(delivery);
    const puller = (this.#puller = new Puller(context, this.stream.consumer, HEARTBEAT, take));
    this.#delivery.readingStarted();
    const mustStop = (): boolean => puller.isStopped || period.over || !siblings.isReading;
    void context.changes.until(mustStop).then(() => puller.stop());
    try {
      let reviewedAt = -Infinity;
      while (!mustStop()) {
        if (performance.now() - reviewedAt > REVIEW_INTERVAL) {
          await this.#review(reviewedAt > 0);
          reviewedAt = performance.now();
        } else {
          await puller.pull(this.#queue.batchSize);
          await this.#queue.drained();
        }
      }
    } catch (error) {
      if (!period.over) context.host.durable.setStalled(true);
      throw error;
    } finally {
      await puller.stop();
    }
  }

  async #reachConsumer(): Promise<void> {
    const { durable } = this.context.host;
    const timer = setTimeout(() => durable.setStalled(true), STALLED_AFTER);
    try {
      await this.stream.ensure();
      this.stream.expiry.warnOfExpired();
      durable.setStalled(false);
    } catch (error) {
      durable.setStalled(true);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Events that a crash or an outage left unacknowledged come again only once they time out.
   * Reading before that would let newer ones overtake them. Siblings have no common order anyway.
   */
  async #waitUntilDue(period: ConnectedPeriod): Promise<void> {
    const { consumer, ackWait } = this.stream;
    if (consumer.num_ack_pending <= this.#held.size || consumer.num_waiting) return;
    const elapsed = this.#puller ? performance.now() - this.#puller.heardAt : 0;
    const wait = Math.min(ackWait, MAX_DUE_WAIT) + DUE_LEEWAY - elapsed;
    await period.pause(Math.max(wait, MIN_DUE_WAIT));
  }

  /** Drops from the consumer's filters what no running process needs any more. */
  async #review(isOutdated: boolean): Promise<void> {
    const { stream, siblings } = this;
    if (isOutdated) await this.#reachConsumer();
    const filters = stream.narrowerFilters;
    if (filters && siblings.agreeTo(filters)) await stream.narrowTo(filters);
  }

  #take(delivery: Delivery): void {
    // The time tells apart the messages of a stream that was made anew.
    const key = `${delivery.streamSequence} ${delivery.time}`;
    if (!this.#held.hold(key, delivery)) return;
    this.#queue.add(() => {
      this.#reached = Math.max(this.#reached, delivery.time);
      const settle = (verdict: Verdict): void => this.#held.settle(key, verdict);
      if (this.#delivery.isCrashSuspect(key, delivery)) this.#suspects.add(delivery, settle);
      else void this.#delivery.deliver(key, delivery).then(settle);
    });
  }

  #checkBlocking(milliseconds: number): void {
    const { ackWait } = this.stream;
    if (milliseconds < ackWait || this.#hasWarned) return;
    this.#hasWarned = true;
    const message =
      `the event loop was blocked for ${Math.round(milliseconds)} ms, so the server ` +
      `may deliver events twice; raise ackWait, which is ${ackWait}`;
    this.context.warn('ack-wait-exceeded', message);
  }
}
