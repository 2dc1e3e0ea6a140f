import type { Subscription } from 'rxjs';
import type { Apollo, SubscriptionBinder } from '../../core/index.js';
import {
  check,
  PORT,
  quoteTag,
  readingStarts,
  realmWide,
  type CarriedEvent,
  type Port,
  type Receiver,
  type Tag,
} from '../../core/internal.js';
import { ensureEmptyContext } from '../bridge/empty-context.js';
import { messageOf } from '../bridge/errors.js';
import { stickyMarkersOf } from '../bridge/sticky-markers.js';
import { deferred } from '../bridge/waiting.js';
import { addDelayedSend, FollowUps } from './follow-ups.js';
import { Format } from './format.js';
import { Gate } from './gate.js';
import { Names } from './names.js';
import type { Settings } from './options.js';
import { durableReceiversOf, uncoveredTagOf, watchDurableReceivers } from './receivers.js';
import { RENEWAL_INTERVAL, type Store, type StoreConnection } from './store.js';
import { overlap } from './tags.js';
import { atMost, repeat, unref } from './timers.js';
import { watchUnread } from './unread.js';
import { cannotStore, Writer } from './writer.js';

/** How long a send waits for names to be recorded, and closing for each of its steps, in ms. */
const PATIENCE = 10_000;

/** A store that is down fails every call. The same failure is reported once in this many ms. */
const REPORT_INTERVAL = 30_000;

/** Joins one bus to one store, from opening to closing. */
export class Runner {
  readonly format: Format;
  readonly opened: Promise<void>;
  readonly #started: Promise<void>;
  readonly #port: Port;
  readonly #name: string;
  readonly #writer: Writer;
  readonly #link: SubscriptionBinder;
  readonly #closed = new AbortController();
  readonly #stopped = deferred();
  readonly #reported = new Set<string>();
  readonly #keeps = (tag: Tag): boolean => this.format.tags.has(tag);
  /** The tags of all the stores that are open on this bus. */
  readonly #openTags: Set<readonly Tag[]>;
  #open: { readonly connection: StoreConnection; readonly names: Names } | undefined;
  #watching: Subscription | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    bus: Apollo,
    store: Store,
    private readonly settings: Settings,
  ) {
    const { tags } = settings.wire;
    this.#port = bus[PORT];
    this.#name = `store ${store.name}`;
    this.format = new Format(settings.wire);
    this.#openTags = openTagsOf(bus);
    for (const taken of [...this.#openTags].flat()) {
      const isFree = !tags.some((tag) => overlap(tag, taken));
      check(isFree, 'tags', `apart from ${quoteTag(taken)}, which an open store keeps`);
    }
    this.#writer = new Writer({
      store,
      format: this.format,
      storeId: () => (this.#closed.signal.aborted ? undefined : this.#open?.connection.id),
      namesNewerThan: (time, tag) => this.#open!.names.newerThan(time, tag),
      isBridged: () => realmWide('hubs', () => new WeakMap()).has(bus),
      whenRecorded: () => this.#whenRecorded(),
    });
    this.#openTags.add(tags);
    this.#port.stores.add(this.#keeps);
    this.#port.onDelay.add(addDelayedSend);
    this.#link = this.#port.linkStore(tags, (_data, event) => this.#write(event), this.#name);
    const mark = (event: CarriedEvent): void => {
      if (this.#keeps(event.tag)) this.#writer.mark(event);
    };
    stickyMarkersOf(bus).add(mark);
    this.#link.add(() => void stickyMarkersOf(bus).delete(mark));
    // A reset of the bus ends the link.
    this.#link.add(() => void this.close());
    this.#started = this.#start(store, readingStarts().get(bus));
    this.opened = this.#started.catch(async (error) => {
      this.#link.unbind();
      await this.close();
      throw error;
    });
  }

  connection(): StoreConnection {
    if (this.#closed.signal.aborted) throw new Error('apollo-rxbus: the store is closed');
    return this.#open!.connection;
  }

  async forget(name: string): Promise<void> {
    check(!this.#open!.names.isBound(name), `"${name}"`, 'unbound before it is forgotten');
    await this.#whenRecorded();
    await this.connection().forget(name);
  }

  async stopReading(): Promise<void> {
    this.#watching?.unsubscribe();
    this.#stopped.resolve();
    await atMost(PATIENCE, this.#open?.names.stop());
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#shutDown());
  }

  async #start(store: Store, readingStart: Promise<void> | undefined): Promise<void> {
    const port = this.#port;
    const { signal: closed } = this.#closed;
    const report = (error: unknown): void => this.#report(error);
    const warn = (code: string, message: string, name = this.#name): void =>
      port.warn({ code, message, tag: '', receiver: name });
    const leaving = ensureEmptyContext(port, this.#name);
    if (leaving) await leaving;
    const connection = await store.open({ report, warn, openCall: (name) => port.openCall(name) });
    if (this.#closing) {
      await connection.close();
      throw new Error('apollo-rxbus: the bus was reset while its store opened');
    }
    const { settings, format } = this;
    const gate = new Gate();
    if (readingStart) void gate.alone(() => Promise.race([readingStart, this.#stopped.promise]));
    const names = new Names({ port, connection, settings, format, gate, closed, report });
    this.#open = { connection, names };

    const receivers = durableReceiversOf(port);
    const error = receivers.map((each) => this.#checkTags(each)).find(Boolean);
    if (error) throw error;
    this.#watching = watchDurableReceivers(port, (all, added) => {
      for (const receiver of added) {
        const error = this.#checkTags(receiver);
        if (error) port.report(error, receiver.handler.name, '');
      }
      names.follow(all).catch(report);
    });
    repeat(() => names.renew(), RENEWAL_INTERVAL, closed);
    watchUnread(connection, warn, report, closed);
    await names.follow(receivers);
  }

  #checkTags(receiver: Receiver): Error | undefined {
    return uncoveredTagOf(receiver, [...this.#openTags].flat());
  }

  #write(event: CarriedEvent): Promise<void> | undefined {
    if (this.#port.stores.has(this.#keeps)) return this.#writer.write(event);
    // The link outlasts the store, to refuse what it would have kept.
    if (event.remote || [...this.#port.stores].some((keeps) => keeps(event.tag))) return undefined;
    event.stopPropagation();
    const error = cannotStore(event, new Error('the store is closed'));
    FollowUps.refuse(error, event.awaited);
    throw error;
  }

  async #whenRecorded(): Promise<StoreConnection> {
    await this.#started;
    const { connection, names } = this.#open!;
    if (await names.whenRecorded(PATIENCE)) return connection;
    throw new Error(`a durable name that is bound here is not on record after ${PATIENCE} ms`);
  }

  async #shutDown(): Promise<void> {
    await this.stopReading();
    await this.#open?.names.whenIdle(PATIENCE);
    this.#port.stores.delete(this.#keeps);
    this.#openTags.delete(this.settings.wire.tags);
    await this.#writer.whenIdle(PATIENCE);
    const busy = this.#open?.names.busy().join(', ');
    if (busy)
      this.#report(new Error(`apollo-rxbus: closed under ${busy}, whose events will come again`));
    this.#closed.abort();
    await this.#open?.connection.close().catch((error) => this.#port.report(error, this.#name, ''));
  }

  #report(error: unknown): void {
    const message = messageOf(error);
    if (this.#closed.signal.aborted || this.#reported.has(message)) return;
    this.#reported.add(message);
    unref(setTimeout(() => this.#reported.delete(message), REPORT_INTERVAL));
    this.#port.report(error, this.#name, '');
  }
}

function openTagsOf(bus: Apollo): Set<readonly Tag[]> {
  const all = realmWide('stores', () => new WeakMap<Apollo, Set<readonly Tag[]>>());
  if (!all.has(bus)) all.set(bus, new Set());
  return all.get(bus)!;
}
