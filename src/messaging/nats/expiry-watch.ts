import type { ConsumerInfo, StreamInfo } from '@nats-io/jetstream';
import type { NatsContext } from './context.js';

/** Notices messages that leave the stream before the consumer gets to them. The server says nothing. */
export class ExpiryWatch {
  /** At the last look: the last message that the consumer had passed, and its count of deliveries. */
  #last: { readonly place: number; readonly deliveries: number } | undefined;
  #expired = 0;

  constructor(private readonly context: NatsContext) {}

  /** `stream` must be no newer than `consumer`. */
  look(stream: StreamInfo, { delivered, num_pending }: ConsumerInfo): void {
    // Other streams also remove what other consumers have acknowledged.
    if (stream.config.retention !== 'limits') return;
    const goneUpTo = stream.state.first_seq - 1;
    const deliveries = delivered.consumer_seq;
    const last = this.#last ?? { place: delivered.stream_seq, deliveries };
    const gone = goneUpTo - last.place;
    const passed = Math.max(goneUpTo, delivered.stream_seq) - last.place;
    const read = deliveries - last.deliveries;
    // A consumer that was made anew counts from zero again.
    if (read >= 0) this.#expired += Math.max(0, Math.min(gone, passed - read));
    // The server's own figure lags while only other tags are stored.
    const place = Math.max(delivered.stream_seq, num_pending ? goneUpTo : stream.state.last_seq);
    this.#last = { place, deliveries };
  }

  /** For a node that reads. One that only sends has missed nothing. */
  warnOfExpired(): void {
    const { storeName, options } = this.context;
    if (!this.#expired) return;
    const message =
      `${this.#expired} messages left the stream ${storeName} before "${options.durable}" had ` +
      "read that far, so any of its events among them are lost; raise the stream's limits";
    this.#expired = 0;
    this.context.warn('events-lost', message);
  }
}
