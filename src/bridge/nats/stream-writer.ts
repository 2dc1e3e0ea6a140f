import { linkClosed } from '../errors.js';
import { deferred, ignore, type Deferred } from '../waiting.js';
import { isRefusal } from './jetstream-errors.js';
import type { NatsContext } from './context.js';
import type { Stream } from './stream.js';

/** How many messages await the stream's acknowledgement at once. */
const WINDOW = 256;

interface Entry {
  readonly subject: string;
  readonly text: string;
  /** Lets the stream drop a repeat. */
  readonly msgID: string;
  readonly stored: Deferred;
}

/** Appends messages to the stream in order, trying again until each is stored or refused. */
export class StreamWriter {
  readonly #idPrefix: string;
  #count = 0;
  #waiting: Entry[] = [];
  #last: Promise<void> | undefined;
  #writing = false;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {
    const [random] = crypto.getRandomValues(new BigUint64Array(1));
    this.#idPrefix = `${stream.durable}.${random!.toString(36)}.`;
  }

  /** Resolves once all that was sent so far has settled. */
  async settled(): Promise<void> {
    await this.#last?.catch(ignore);
  }

  send(subject: string, text: string): Promise<void> {
    if (this.context.closed) throw linkClosed();
    const stored = deferred();
    this.#waiting.push({ subject, text, msgID: this.#idPrefix + ++this.#count, stored });
    if (!this.#writing) void this.#writeAll();
    return (this.#last = stored.promise);
  }

  async #writeAll(): Promise<void> {
    this.#writing = true;
    while (this.#waiting.length) {
      const entries = this.#waiting;
      this.#waiting = [];
      for (let at = 0; at < entries.length; at += WINDOW) {
        await this.#write(entries.slice(at, at + WINDOW));
      }
    }
    this.#writing = false;
  }

  async #write(entries: Entry[]): Promise<void> {
    const { context } = this;
    const unsettled = new Set(entries);
    let failures = 0;
    let probing = false;
    while (unsettled.size && (await context.whenOnline())) {
      const { period } = context;
      // After a failure one goes first: a stream that came up in mid-burst would reorder it.
      const batch = [...unsettled].slice(0, probing ? 1 : WINDOW);
      try {
        await period.during(Promise.all(batch.map((one) => this.#publish(one, unsettled))));
        probing = false;
      } catch (error) {
        probing = true;
        if (!period.over && ++failures === 3) context.reportTrouble('write to the stream', error);
        await period.pause();
      }
    }
    for (const { stored } of unsettled) stored.reject(linkClosed());
  }

  async #publish(entry: Entry, unsettled: Set<Entry>): Promise<void> {
    const { subject, text, msgID, stored } = entry;
    try {
      await this.stream.client.publish(subject, text, { msgID });
      stored.resolve();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      stored.reject(error);
    }
    unsettled.delete(entry);
  }
}
