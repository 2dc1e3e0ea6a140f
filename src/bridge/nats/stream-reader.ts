import type { Consumer, JsMsg } from '@nats-io/jetstream';
import { RecentMap } from '../recent-map.js';
import { Changes, ignore } from '../waiting.js';
import { tagIn } from '../wire/message.js';
import type { NatsContext } from './context.js';
import type { ConnectedPeriod } from './connected-period.js';
import { ACK_WAIT, type Stream } from './stream.js';
import { linesOf } from './packed-messages.js';

/** The waits before an event whose handler failed is delivered again. Then it is given up. */
const RETRY_DELAYS = [500, 1000, 2000, 4000];

/** Reads this node's consumer, and acknowledges each event once its handlers have finished. */
export class StreamReader {
  readonly #running = new Map<string, JsMsg>();
  /** Lets an event whose acknowledgement was lost be acknowledged without a second delivery. */
  readonly #finished = new RecentMap<string, true>(8192);
  readonly #changes = new Changes();
  #consumer: Consumer | undefined;
  /** The server's time of the newest event handed over. */
  #reached = 0;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {}

  start(): void {
    void this.context.keepRunning('read the stream', (period) => this.#read(period));
  }

  /** Resolves once the events stored up to `time` have been handed over, or the link closes. */
  async caughtUp(time: number): Promise<void> {
    const { context } = this;
    while (await context.whenOnline()) {
      await context.period.pause(100);
      if (this.#reached > time) return;
      const info = context.online ? await this.#consumer?.info().catch(ignore) : undefined;
      if (info && !info.num_pending && info.num_ack_pending <= this.#running.size) return;
    }
  }

  /** The link has waited for the handlers; their acknowledgements are a moment behind. */
  async answered(): Promise<void> {
    await this.#changes.until(() => !this.#running.size, 100);
  }

  async #read(period: ConnectedPeriod): Promise<void> {
    const { context, stream } = this;
    await period.during(stream.ensure());
    const found = stream.client.consumers.get(context.storeName, stream.durable);
    const consumer = (this.#consumer = await period.during(found));
    // Tells the server that slow handlers are still at work.
    const heartbeat = setInterval(() => {
      for (const message of this.#running.values()) this.#answer(() => message.working());
    }, ACK_WAIT / 3);
    try {
      // Events that a crash or an outage left unacknowledged come again only once they time out.
      // Reading before that would let newer ones overtake them.
      const { num_ack_pending } = await consumer.info(true);
      if (num_ack_pending > this.#running.size) await period.pause(ACK_WAIT + 500);
      if (period.over) return;
      const messages = await consumer.consume({
        max_messages: 512,
        abort_on_missing_resource: true,
        callback: (message) => this.#take(message),
      });
      const failure = await period.during(messages.closed()).finally(() => messages.stop());
      if (failure) throw failure;
    } finally {
      clearInterval(heartbeat);
    }
  }

  #take(message: JsMsg): void {
    const { streamSequence, timestampNanos } = message.info;
    // The time tells apart the messages of a stream that was made anew.
    const key = `${streamSequence} ${timestampNanos}`;
    this.#reached = Math.max(this.#reached, timestampNanos / 1e6);
    // What this node sent in an earlier life was delivered locally then.
    const isOwn = message.headers?.get('Nats-Msg-Id').startsWith(`${this.stream.durable}.`);
    if (isOwn || this.#finished.get(key)) return this.#answer(() => message.ack());

    const isRunning = this.#running.has(key);
    this.#running.set(key, message);
    if (isRunning) return;
    const latest = (): JsMsg => {
      const delivery = this.#running.get(key)!;
      this.#running.delete(key);
      this.#changes.notify();
      return delivery;
    };
    this.#process(message).then(
      () => {
        const delivery = latest();
        this.#finished.set(key, true);
        this.#answer(() => delivery.ack());
      },
      (failure) => this.#failed(latest(), failure),
    );
  }

  /** Waits for every line, even after one has failed. */
  async #process(message: JsMsg): Promise<void> {
    const outcomes = linesOf(message).map((text) => this.context.host.process(text));
    await Promise.allSettled(outcomes);
    await Promise.all(outcomes);
  }

  #failed(message: JsMsg, failure: unknown): void {
    // Anything but the handlers' failures means that the link is closing; the event stays due.
    if (!(failure instanceof AggregateError)) return;
    const { deliveryCount, streamSequence } = message.info;
    const delay = RETRY_DELAYS[deliveryCount - 1];
    if (delay) return this.#answer(() => message.nak(delay));
    this.#answer(() => message.term());
    const tag = tagIn(linesOf(message)[0]);
    const text =
      `apollo-rxbus: gave up on "${tag}" after ${deliveryCount} deliveries; ` +
      `it is message ${streamSequence} of the stream ${this.context.storeName}`;
    this.context.host.report(new Error(text, { cause: failure }), tag);
  }

  /** An answer that is lost costs only another delivery. */
  #answer(send: () => void): void {
    try {
      if (this.context.online) send();
    } catch {
      // The connection is draining.
    }
  }
}
