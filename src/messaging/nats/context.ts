import type { NatsConnection, Status, Subscription, SubscriptionOptions } from '@nats-io/nats-core';
import type { WarningCode } from '../bridge/durable-host.js';
import { messageOf } from '../bridge/errors.js';
import type { TransportHost } from '../bridge/transport.js';
import { Changes, deferred } from '../bridge/waiting.js';
import { ConnectedPeriod } from './connected-period.js';
import type { NatsOptions } from './options.js';

/** Kept free for JetStream's headers, which count against the server's limit. */
const HEADER_ROOM = 200;

/** How long closing waits for the server to confirm the last acknowledgements. */
const LAST_FLUSH = 2000;

/** A task that fails after running this long begins a new run of failures. */
const HEALTHY_RUN = 60_000;

/** One link's use of the user's connection: its ups and downs, and what must be undone at the end. */
export class NatsContext {
  /** Begins every subject. */
  readonly prefix: string;
  /** Of the stream and of the bucket. */
  readonly storeName: string;
  readonly changes = new Changes();
  /** Called at each reconnect, before anything new can be sent. */
  readonly onReconnect: (() => void)[] = [];
  period = new ConnectedPeriod();
  closed = false;
  maxPayload: number;
  readonly #subscriptions = new Set<Subscription>();
  readonly #statuses: AsyncIterable<Status> & { stop?(): void };

  constructor(
    readonly connection: NatsConnection,
    readonly host: TransportHost,
    readonly options: NatsOptions,
  ) {
    this.prefix = `apollo.${options.name}`;
    this.storeName = `apollo_${options.name}`;
    this.#statuses = connection.status();
    this.maxPayload = connection.info?.max_payload ?? Infinity;
    this.#followStatus().catch((error) => host.report(error));
  }

  get online(): boolean {
    return !this.period.over;
  }

  /** Whether the client takes a publish or a subscription; otherwise it throws. */
  get isUsable(): boolean {
    return !this.closed && !this.connection.isClosed() && !this.connection.isDraining();
  }

  /** Text this long fits in a message whatever it is: a UTF-16 unit takes three bytes at most. */
  get safeLength(): number {
    return (this.maxPayload - HEADER_ROOM) / 3;
  }

  /** Returns the way to unsubscribe. */
  subscribe(subject: string, options: SubscriptionOptions): () => void {
    const subscription = this.connection.subscribe(`${this.prefix}.${subject}`, options);
    this.#subscriptions.add(subscription);
    return () => {
      this.#subscriptions.delete(subscription);
      subscription.unsubscribe();
    };
  }

  /** Checked here, since the client knows no limit while it is disconnected. */
  checkSize(text: string): void {
    if (text.length <= this.safeLength) return;
    const limit = this.maxPayload - HEADER_ROOM;
    const size = new TextEncoder().encode(text).length;
    if (size <= limit) return;
    throw new RangeError(`its ${size} bytes are over the size limit of ${limit} (max_payload)`);
  }

  /** Resolves to whether the connection is up; if not, the link is closed. */
  async whenOnline(): Promise<boolean> {
    await this.changes.until(() => this.online || this.closed);
    return !this.closed;
  }

  /** Runs `task` again whenever it ends. A run of failures is reported once, at its third. */
  async keepRunning(what: string, task: (period: ConnectedPeriod) => Promise<void>): Promise<void> {
    for (let failures = 0; await this.whenOnline();) {
      const { period } = this;
      const start = performance.now();
      try {
        await task(period);
        failures = 0;
      } catch (cause) {
        if (performance.now() - start > HEALTHY_RUN) failures = 0;
        // A server that has just started takes a moment to bring JetStream up.
        if (!period.over && ++failures === 3) this.reportTrouble(what, cause);
      }
      await period.pause();
    }
  }

  reportTrouble(what: string, cause: unknown, tag?: string): void {
    const message = `apollo-rxbus: cannot ${what}, and will keep trying: ${messageOf(cause)}`;
    this.host.report(new Error(message, { cause }), tag);
  }

  warn(code: WarningCode, message: string, tag = ''): void {
    // Missing if an older copy of the package has bridged the bus.
    this.host.durable?.warn(code, `apollo-rxbus: ${message}`, tag);
  }

  /** Closes, and sees to it that the server has heard all, the unsubscribing included. */
  async finish(): Promise<void> {
    const wasOnline = this.online;
    this.close();
    if (!wasOnline) return;
    const flushed = deferred();
    const timer = setTimeout(flushed.resolve, LAST_FLUSH);
    this.connection.flush().then(flushed.resolve, () => flushed.resolve());
    await flushed.promise;
    clearTimeout(timer);
  }

  close(): void {
    this.closed = true;
    this.period.end();
    this.#statuses.stop?.();
    this.#subscriptions.forEach((subscription) => subscription.unsubscribe());
    this.#subscriptions.clear();
    this.changes.notify();
  }

  async #followStatus(): Promise<void> {
    for await (const status of this.#statuses) {
      if (this.closed) return;
      if (status.type === 'disconnect') {
        this.period.end();
        this.host.setStatus('disconnected');
      } else if (status.type === 'reconnect') {
        this.period.end();
        this.period = new ConnectedPeriod();
        this.maxPayload = this.connection.info?.max_payload ?? this.maxPayload;
        this.onReconnect.forEach((action) => action());
        this.host.setStatus('connected');
      } else if (status.type === 'error' && status.error.message.includes(`"${this.prefix}.`)) {
        // The server refuses a publish or a subscription with no reply but this.
        this.host.report(status.error);
      }
      this.changes.notify();
    }
    if (this.closed) return;
    this.close();
    this.host.setStatus('closed');
  }
}

/** 64 random bits, for a subject or an id. */
export function randomToken(): string {
  return crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36);
}
