// What the runner asks of an engine. The engine queues, leases and delays. The runner holds the
// rules: attempts, crashes, timeouts, payloads and transactions. Tags are as messages write them.

/** Where durable events are kept. Each `durable()` opens a connection of its own. */
export interface Store {
  /** Stands in reports, as `store <name>`. */
  readonly name: string;
  /** @internal */
  open(host: StoreHost): Promise<StoreConnection>;
  /**
   * Left out by a store that cannot join a transaction. Gives what `write` should write in: the
   * sender's transaction, else an ambient one, else `undefined`. Throws if `given` is none.
   * It is called in the sender's context.
   * @internal
   */
  findTransaction?(given: unknown): unknown;
}

/** What a connection may tell its bus. */
export interface StoreHost {
  /** Tells `onError` of a failure that no call of the runner's will hear. */
  report(error: unknown): void;
  /** Tells `onWarning`. `name` is the durable name that it is about, if there is one. */
  warn(code: string, message: string, name?: string): void;
  /** Has `bus.drain()` wait until the result is called. */
  openCall(name: string): () => void;
}

/** The runner calls `claim` and `renew` this often, in milliseconds. Leases must be much longer. */
export const RENEWAL_INTERVAL = 2500;

/** A claim that has not been renewed for this many milliseconds is no longer live. */
export const CLAIM_LIFETIME = 30_000;

/**
 * One process's use of a store. A name may be any text. Any call may reject: the runner reports it,
 * and tries again where that makes sense.
 */
export interface StoreConnection {
  /** The same for all connections to one store, and for no other store. */
  readonly id: string;

  /**
   * Keeps an event for each name with a claim that matches its tag (see `matcherOf`), at this moment and by any
   * connection. Resolves once it would survive a crash. Events are kept in the order of the calls,
   * also of calls that overlap, and one that is refused does not fail the others.
   */
  write(event: OutgoingEvent, transaction: unknown): Promise<void>;

  /**
   * Puts a name on record if it is new, and makes or renews this connection's claim on it. It drops
   * the name's other claims that are no longer live. So during a deploy a name has the tags of all
   * its processes, and while nobody reads it, those of the last. Waiting events stay, whatever their
   * tags. The name is ordered if any of its claims is. Resolves to the tags of the live claims.
   */
  claim(name: string, claim: Claim): Promise<string[]>;

  /** When a name that this connection has claimed was first put on record, in ms since 1970. */
  recordedAt(name: string): Promise<number>;

  /** This connection's claim is no longer live. It stays in force until another one drops it. */
  release(name: string): Promise<void>;

  /**
   * Leases up to `max` of a name's events, oldest first. It waits while there are none, and may
   * resolve to none at any time. It must end soon after `signal` aborts, and still hand over what it
   * has leased. Of an ordered name, only the oldest event that is neither finished nor parked is
   * leased, by any connection. The runner has one `take` at a time for each name. Connections
   * must take turns, for one may put back an event that is meant for another.
   */
  take(name: string, max: number, signal: AbortSignal): Promise<Delivery[]>;

  /** Extends leases. An event whose lease has run out is delivered again, within 15 s of a crash. */
  renew(name: string, deliveries: Delivery[]): Promise<void>;

  /** One entry for each name on record. */
  status(): Promise<StoredName[]>;

  /** A name's parked events, oldest first. */
  parked(name: string): Promise<Pick<Delivery, 'text' | 'note'>[]>;

  /**
   * Makes a name's parked events wait again, with no note and a `count` that starts from 1. Each
   * is put back by only one of the calls that overlap. Resolves to the number that this call put back.
   */
  replay(name: string): Promise<number>;

  /** Deletes a name with its claims and its events, waiting or parked. An unknown one is no error. */
  forget(name: string): Promise<void>;

  /** Writes have been waited for. Leases that are still open are left to run out. */
  close(): Promise<void>;
}

export interface OutgoingEvent {
  readonly id: string;
  readonly tag: string;
  /** One line of JSON, to be given back as it is. */
  readonly text: string;
  /** Other processes may write this id too. For some minutes at least, only a name's first counts. */
  readonly mayRepeat: boolean;
  /** If given, no other name gets it. */
  readonly names?: readonly string[] | undefined;
}

/** What one process wants of a name. */
export interface Claim {
  /** Tags and patterns. */
  readonly tags: readonly string[];
  /** One event at a time, in the order of storing, across processes and retries. */
  readonly isOrdered: boolean;
}

/**
 * A leased event. It ends with `finish`, `putBack` or `park`. Each is harmless twice, and should
 * do nothing once the event has been leased anew.
 *
 * A note is the runner's line of JSON about one event of one name. Only an event that has failed or
 * been interrupted has one, and it must survive a crash.
 */
export interface Delivery {
  readonly text: string;
  /** How often the event has been leased for this name, this time included. */
  readonly count: number;
  /** The last one that was saved. */
  readonly note: string | undefined;
  /** Keeps the lease. */
  saveNote(note: string): Promise<void>;
  finish(): Promise<void>;
  /** The event may be leased again after `delay` milliseconds. The engine sets no limit on that. */
  putBack(note: string, delay: number): Promise<void>;
  /** Sets the event aside, until `replay` or `forget`. */
  park(note: string): Promise<void>;
}

export interface StoredName {
  readonly name: string;
  /** The events that are neither finished nor parked. */
  readonly waiting: number;
  readonly parked: number;
  /** Whether it has a live claim. */
  readonly isRead: boolean;
}
