import { quoteTag, type CarriedEvent } from '../../core/internal.js';
import { messageOf } from '../bridge/errors.js';
import { Changes } from '../bridge/waiting.js';
import { IN_TRANSACTION } from '../bridge/wire/identity.js';
import { FollowUps } from './follow-ups.js';
import type { Format } from './format.js';
import type { Store, StoreConnection } from './store.js';

/**
 * The header by which a sender tells the far side of its bridges that it stores the event itself:
 * `<store's id> <event's id> <time>`. A copy on another event means nothing.
 */
const STORED_BY = 'apollo-stored';

/** What a writer needs of its `durable()`. */
export interface WriterHost {
  readonly store: Store;
  readonly format: Format;
  /** `undefined` while the store opens, and once it is closed. */
  storeId(): string | undefined;
  isBridged(): boolean;
  /** The names here that want this tag, and were first recorded after this time. */
  namesNewerThan(time: number, tag: string): string[];
  /** Resolves once the names that are bound are on record, for they must get what is sent now. */
  whenRecorded(): Promise<StoreConnection>;
}

/** Puts the events that are sent on a bus, or come in by its bridges, into the store. */
export class Writer {
  readonly #changes = new Changes();
  #pending = 0;

  constructor(private readonly host: WriterHost) {}

  write(event: CarriedEvent): Promise<void> {
    const write = this.#write(event).catch((cause) => Promise.reject(cannotStore(event, cause)));
    const settle = (): void => {
      if (--this.#pending === 0) this.#changes.notify();
    };
    this.#pending++;
    write.then(settle, settle);
    FollowUps.add(write, event.awaited);
    return write;
  }

  /** Tells the far side of a bridge what not to store. */
  mark({ id, headers, transaction }: CarriedEvent): void {
    const storeId = this.host.storeId();
    if (storeId) headers[STORED_BY] = `${storeId} ${id} ${Date.now()}`;
    try {
      if ((transaction ?? this.host.store.findTransaction?.(undefined)) === undefined) return;
    } catch {
      // It may be in one. The write is refused for this, and says why.
    }
    headers[IN_TRANSACTION] = id;
  }

  whenIdle(limit: number): Promise<boolean> {
    return this.#changes.until(() => this.#pending === 0, limit);
  }

  /** All before the first `await` runs inline: in the sender's context, and ahead of the bridges. */
  async #write(event: CarriedEvent): Promise<void> {
    const { format } = this.host;
    const { id, remote, sticky } = event;
    const { [STORED_BY]: storedBy, [IN_TRANSACTION]: uncommitted, ...headers } = event.headers;
    if (!remote && (sticky || this.host.isBridged())) this.mark(event);
    const transaction = remote ? undefined : this.#transactionOf(event);
    const mayRepeat = remote || sticky || this.host.storeId() === undefined;
    const tag = format.tags.nameOf(event.tag);
    const hasHeaders = Object.keys(headers).length > 0;
    const text = format.write({ id, tag, headers: hasHeaders ? headers : undefined }, event.data);

    const connection = await this.host.whenRecorded();
    const mark = `${connection.id} ${id} `;
    let names: string[] | undefined;
    if (remote && storedBy?.startsWith(mark)) {
      // A sticky value is sent anew to every process that starts, so it would keep coming.
      names = sticky ? [] : this.host.namesNewerThan(Number(storedBy.slice(mark.length)), tag);
      if (names.length === 0) return;
    }
    if (remote && uncommitted === id) {
      const lack = names ? `before ${names.join(', ')} was on record` : 'without this store';
      throw new Error(`it was sent in a transaction that may roll back, and ${lack}`);
    }
    await connection.write({ id, tag, text, mayRepeat, names }, transaction);
  }

  /** An event that cannot be in its transaction goes to nobody: a bridge would have it stored. */
  #transactionOf(event: CarriedEvent): unknown {
    const { store } = this.host;
    try {
      if (!store.findTransaction && event.transaction !== undefined) {
        throw new Error(`the ${store.name} store cannot join a transaction`);
      }
      const transaction = store.findTransaction?.(event.transaction);
      if (transaction !== undefined && !event.awaited) {
        throw new Error('a send in a transaction must be awaited. Use sendAsync or postAsync');
      }
      return transaction;
    } catch (error) {
      event.stopPropagation();
      throw error;
    }
  }
}

export function cannotStore({ tag }: CarriedEvent, cause: unknown): Error {
  // A connection that was refused at several addresses has only a code.
  const text = messageOf(cause) || String((cause as { code?: unknown }).code);
  const reason = text.replace(/^apollo-rxbus: /, '');
  return new Error(`apollo-rxbus: cannot store ${quoteTag(tag)}: ${reason}`, { cause });
}
