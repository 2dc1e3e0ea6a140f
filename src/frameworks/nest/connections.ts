import type { Apollo } from '../../core/index.js';
import { check, PORT, quoteTag, readingStarts } from '../../core/internal.js';
import type { Open } from './options.js';

/** An open store or bridge. One from an older copy of the package reads until it closes. */
interface Connection {
  stopReading?(): unknown;
  close(): Promise<void>;
}

const EXPECTED = 'an array of calls of durable() and bridge(), not awaited';

/** The stores and bridges that the module owns. They write for longer than they read. */
export class Connections {
  /** Settles some time after `open`. If one cannot open, the others have been closed. */
  readonly opened: Promise<void>;
  readonly #bus: Apollo;
  readonly #open: Open;
  #settleOpened!: (result: Promise<void>) => void;
  #letRead: (() => void) | undefined;
  #all: Connection[] = [];

  constructor(bus: Apollo, open: Open) {
    this.#bus = bus;
    this.#open = open;
    this.opened = new Promise((resolve) => (this.#settleOpened = resolve));
    // Nest is told in `onModuleInit`, which may come much later, or never.
    this.opened.catch((error) => this.#report(error));
  }

  /** They take sends from this call on. */
  open(): void {
    this.#settleOpened(this.#openTogether());
  }

  /** Not before `onModuleInit` has run, or a backlog would spend its attempts on unready handlers. */
  startReading(): void {
    this.#letRead?.();
    this.#letRead = undefined;
  }

  async stopReading(): Promise<void> {
    await this.opened.catch(() => {});
    if (this.#letRead && this.#all.length > 0) {
      const message = `apollo-rxbus: the app closed before init() had ended, so it read no stored events; a test must call init() after compile()`;
      this.#bus[PORT].warn({ code: 'stalled', message, tag: '', receiver: 'ApolloModule' });
    }
    await Promise.all(this.#all.map((each) => each.stopReading?.()));
  }

  async close(): Promise<void> {
    // Otherwise a send would pass by a bridge that has closed while a store is still closing.
    if (this.#bus[PORT].atWork().length === 0) this.refuseSends();
    await this.#closeAll();
  }

  /** With no store or bridge, a send would seem to succeed. */
  refuseSends(): void {
    this.#bus.use({
      send({ tag }) {
        throw new Error(`apollo-rxbus: cannot send ${quoteTag(tag)}: the app has closed`);
      },
    });
  }

  async #openTogether(): Promise<void> {
    const results = await Promise.allSettled(this.#callOpen());
    const values = results.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    this.#all = values.filter((each) => typeof each?.close === 'function');
    const failure = results.find((each) => each.status === 'rejected');
    if (!failure && this.#all.length === results.length) return;
    await this.#closeAll();
    check(failure, 'the result of open', EXPECTED);
    throw failure.reason;
  }

  #callOpen(): readonly Promise<Connection>[] {
    readingStarts().set(this.#bus, new Promise((resolve) => (this.#letRead = resolve)));
    try {
      const opening = this.#open(this.#bus);
      check(Array.isArray(opening), 'the result of open', EXPECTED);
      return opening as ReturnType<Open>;
    } finally {
      readingStarts().delete(this.#bus);
    }
  }

  async #closeAll(): Promise<void> {
    const closing = this.#all.splice(0).map((each) => each.close());
    await Promise.all(closing.map((each) => each.catch((error) => this.#report(error))));
  }

  #report(error: unknown): void {
    this.#bus[PORT].report(error, 'ApolloModule', '');
  }
}
