import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Msg, Subscription } from '@nats-io/nats-core';
import { deferred, ignore, type Deferred } from '../bridge/waiting.js';
import { randomToken, type NatsContext } from './context.js';
import { NANOSECONDS_PER_MILLISECOND } from './jetstream.js';

const HEARTBEAT = 100;
const NO_MESSAGES = [404, 408];
const HEARTBEATS_PER_PULL = 5;
const MISSED_HEARTBEATS = 3;
const DRAIN_TIMEOUT = 1000;

/** A message from a consumer, with what its reply subject tells. */
export interface Delivery {
  readonly message: Msg;
  /** How often the consumer has delivered it, this time included. */
  readonly count: number;
  readonly streamSequence: number;
  readonly consumerSequence: number;
  /** When the server stored it, in milliseconds. */
  readonly time: number;
}

/**
 * Pulls from a consumer. The client's `consume` cannot be told to hold back, and its `fetch` takes
 * a blocked event loop for a dead server, and drops the messages that are on their way.
 */
export class Puller {
  /** When the server was last heard. */
  heardAt = performance.now();
  readonly #subscription: Subscription;
  #open: { left: number; readonly done: Deferred } | undefined;
  #silentBeats = 0;
  #stopped: Promise<void> | undefined;

  constructor(
    private readonly context: NatsContext,
    private readonly consumer: ConsumerInfo,
    /** Milliseconds between the server's signs of life. */
    private readonly heartbeat: number,
    private readonly take: (delivery: Delivery) => void,
  ) {
    const { connection, prefix } = context;
    this.#subscription = connection.subscribe(`${prefix}.pull.${randomToken()}`, {
      callback: (error, message) => (error ? this.#open?.done.reject(error) : this.#hear(message)),
    });
  }

  get isStopped(): boolean {
    return !!this.#stopped;
  }

  /** Resolves once a batch has come, or the pull has expired or was stopped. */
  async pull(most: number, limits?: { max_bytes: number; no_wait: boolean }): Promise<void> {
    const { connection, period } = this.context;
    const done = deferred();
    // The server refuses a pull that asks for more than the consumer allows.
    const { max_batch = Infinity, max_expires = Infinity } = this.consumer.config;
    const batch = Math.min(most, max_batch);
    const idle_heartbeat = Math.min(
      this.heartbeat * NANOSECONDS_PER_MILLISECOND,
      Math.floor(max_expires / HEARTBEATS_PER_PULL),
    );
    const expires = idle_heartbeat * HEARTBEATS_PER_PULL;
    const request = { ...limits, batch, idle_heartbeat, expires };
    const reply = this.#subscription.getSubject();
    connection.publish(this.#subjectOf('MSG.NEXT'), JSON.stringify(request), { reply });
    this.#open = { left: batch, done };
    this.#silentBeats = 0;
    // Counted in ticks, so that a blocked event loop is one tick however long it lasts.
    const watchdog = setInterval(() => {
      if (++this.#silentBeats < MISSED_HEARTBEATS) return;
      done.reject(new Error('the consumer does not answer'));
    }, this.heartbeat);
    try {
      await period.during(done.promise);
    } finally {
      clearInterval(watchdog);
    }
  }

  /** Resolves once the messages that were on their way have been taken. */
  stop(): Promise<void> {
    this.#open?.done.resolve();
    return (this.#stopped ??= this.#drain());
  }

  async #drain(): Promise<void> {
    const { period, connection } = this.context;
    const withdraw = async (): Promise<void> => {
      await this.#subscription.drain();
      // This makes the server forget the open pull. Otherwise it finds out by trying to deliver a
      // returned message, which then loses its place in the order.
      await connection.request(this.#subjectOf('INFO'));
    };
    if (!period.over) await period.within(withdraw(), DRAIN_TIMEOUT).catch(ignore);
    this.#subscription.unsubscribe();
  }

  #subjectOf(operation: string): string {
    const { domain } = this.context.options;
    const { stream_name, name } = this.consumer;
    return `${domain ? `$JS.${domain}` : '$JS'}.API.CONSUMER.${operation}.${stream_name}.${name}`;
  }

  #hear(message: Msg): void {
    this.heardAt = performance.now();
    this.#silentBeats = 0;
    const open = this.#open!;
    if (message.reply) {
      this.take(deliveryOf(message));
      if (--open.left === 0) open.done.resolve();
      return;
    }
    const { code = HEARTBEAT, description } = message.headers ?? {};
    // "Batch Completed" follows a pull's last message, so it is not about the one that is open now.
    if (code === HEARTBEAT || description === 'Batch Completed') return;
    if (NO_MESSAGES.includes(code) || description === 'Message Size Exceeds MaxBytes')
      open.done.resolve();
    else open.done.reject(new Error(`the consumer answers ${code} ${description}`.trim()));
  }
}

/** `$JS.ACK.<stream>.<consumer>.<numbers>`, or with a domain and an account before the stream. */
function deliveryOf(message: Msg): Delivery {
  const tokens = message.reply!.split('.');
  const numbers = tokens.slice(tokens.length === 9 ? 4 : 6).map(Number);
  const [count = 1, streamSequence = 0, consumerSequence = 0, nanoseconds = 0] = numbers;
  const time = nanoseconds / NANOSECONDS_PER_MILLISECOND;
  return { message, count, streamSequence, consumerSequence, time };
}
