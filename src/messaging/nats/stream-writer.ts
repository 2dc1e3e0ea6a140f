import { linkClosed } from '../bridge/errors.js';
import { Changes, deferred, ignore, type Deferred } from '../bridge/waiting.js';
import { codeOf, DUPLICATE_IN_PROCESS, isNotEnabled, isRefusal } from './jetstream-errors.js';
import type { NatsContext } from './context.js';
import { messageIds } from './message-ids.js';
import type { Stream } from './stream.js';

/** How many messages await the stream's acknowledgement at once. */
const WINDOW = 256;

interface Write {
  readonly subject: string;
  readonly text: string;
  readonly isUnhandled: boolean;
  /** Lets the stream drop a repeat. */
  msgID: string;
  readonly stored: Deferred;
}

/** Appends messages to the stream in order, trying again until each is stored or refused. */
export class StreamWriter {
  readonly #nextId: (isUnhandled: boolean) => string;
  #waiting: Write[] = [];
  readonly #changes = new Changes();
  #sentCount = 0;
  #settledCount = 0;
  #writing = false;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {
    this.#nextId = messageIds(stream.durable);
  }

  /** Resolves once all that was sent so far has settled. */
  async settled(): Promise<void> {
    const count = this.#sentCount;
    await this.#changes.until(() => this.#settledCount >= count);
  }

  send(subject: string, text: string, isUnhandled = false): Promise<void> {
    if (this.context.closed) throw linkClosed();
    const stored = deferred();
    this.#waiting.push({ subject, text, isUnhandled, msgID: this.#nextId(isUnhandled), stored });
    this.#sentCount++;
    if (!this.#writing) void this.#writeAll();
    return stored.promise;
  }

  async #writeAll(): Promise<void> {
    this.#writing = true;
    while (this.#waiting.length) {
      const writes = this.#waiting;
      this.#waiting = [];
      for (let at = 0; at < writes.length; at += WINDOW) {
        const batch = writes.slice(at, at + WINDOW);
        await this.#write(batch);
        this.#settledCount += batch.length;
        this.#changes.notify();
      }
    }
    this.#writing = false;
  }

  async #write(writes: Write[]): Promise<void> {
    const { context } = this;
    const unsettled = new Set(writes);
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
        const isAbsent = isNotEnabled(error);
        // The stream may have been deleted, and a node that does not read would never notice.
        if (isAbsent) this.stream.ensure().catch(ignore);
        const cause = isAbsent
          ? new Error('it has no leader, or is gone', { cause: error })
          : error;
        if (!period.over && ++failures === 3) context.reportTrouble('write to the stream', cause);
        await period.pause();
      }
    }
    for (const { stored } of unsettled) stored.reject(linkClosed());
  }

  async #publish(write: Write, unsettled: Set<Write>): Promise<void> {
    const { subject, text, msgID, stored } = write;
    // A leader that lost a message with its quorum still knows the id, and for minutes calls every
    // resend a duplicate. So the id changes; if both are stored after all, receivers drop one.
    const changeId = (): void => void (write.msgID = this.#nextId(write.isUnhandled));
    try {
      const { seq } = await this.stream.jetStream.client.publish(subject, text, { msgID });
      if (!seq) {
        changeId();
        throw new Error('the stream calls it a duplicate, but has not stored it');
      }
      stored.resolve();
    } catch (error) {
      if (codeOf(error) === DUPLICATE_IN_PROCESS) changeId();
      if (!isRefusal(error)) throw error;
      stored.reject(error);
    }
    unsettled.delete(write);
  }
}
