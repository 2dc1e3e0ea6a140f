import type { KV, KvEntry } from '@nats-io/kv';
import { linkClosed, messageOf } from '../errors.js';
import { RecentMap } from '../recent-map.js';
import { deferred, ignore, type Deferred } from '../waiting.js';
import { isNewer, isSticky, readMessage, type Stamp } from '../wire/message.js';
import { isConflict, isRefusal } from './jetstream-errors.js';
import type { NatsContext } from './context.js';
import type { ConnectedPeriod } from './connected-period.js';
import { readStored, type Entries } from './read-stored.js';
import { narrowFilters } from './subjects.js';

/** How many keys are written at once. */
const WINDOW = 64;

/** What the bucket was last seen to hold under a key. */
interface Known {
  readonly revision: number;
  readonly stamp: Stamp | undefined;
  readonly unreadable: boolean;
}

interface Write {
  text: string;
  /** Whether it is a change, rather than a repeat of what this node happens to hold. */
  isChange: boolean;
  readonly stored: Deferred;
}

/** Keeps the newest change to each sticky value in a KV bucket, and follows that bucket. */
export class StickyStore {
  #known = new RecentMap<string, Known>(10_000);
  /** The newest unwritten change of each key. */
  readonly #writes = new Map<string, Write>();
  #writing = false;
  #bucket: { kv: KV; period: ConnectedPeriod } | undefined;

  constructor(
    private readonly context: NatsContext,
    private readonly openBucket: () => Promise<KV>,
    /** Takes each entry. `opening` is set for those that are there at the start. */
    private readonly receive: (entry: KvEntry, opening: boolean) => void,
  ) {}

  /** Resolves once the stored values have been handed over. */
  start(): Promise<void> {
    const loaded = deferred();
    let opening = true;
    const follow = (period: ConnectedPeriod): Promise<void> =>
      this.#follow(period, (entries) => {
        for (const entry of entries) this.receive(entry, opening);
        opening = false;
        loaded.resolve();
      });
    const following = this.context.keepRunning('follow the sticky values', (period) =>
      follow(period).catch((error) => {
        loaded.reject(error);
        throw error;
      }),
    );
    void following.then(() => loaded.reject(linkClosed()));
    return loaded.promise;
  }

  write(key: string, text: string, isChange: boolean): Promise<void> {
    const write = this.#writes.get(key) ?? { text, isChange, stored: deferred() };
    if (write.text !== text && isNewer(stampIn(text)!, stampIn(write.text))) write.text = text;
    write.isChange ||= isChange;
    this.#writes.set(key, write);
    if (!this.#writing) void this.#writeAll();
    return write.stored.promise;
  }

  /** Watches first and reads second, so that no change falls in between. */
  async #follow(period: ConnectedPeriod, take: (entries: KvEntry[]) => void): Promise<void> {
    const { context } = this;
    const kv = await period.during(this.openBucket());
    const readers: Promise<Entries>[] = [];
    const open = (reader: Promise<Entries>): Promise<Entries> => {
      readers.push(reader);
      return period.during(reader);
    };
    try {
      const keys = narrowFilters(context.host.tags);
      const watches = await Promise.all(
        keys.map((key) => open(kv.watch({ key, include: 'updates' }))),
      );
      const { state } = (await period.during(kv.status())).streamInfo;
      const read = (key: string): Promise<KvEntry[]> =>
        readStored(() => open(kv.history({ key })), state.last_seq);
      const stored = (await period.during(Promise.all(keys.map(read)))).flat();
      // The bucket may be a new one, if the server lost its files.
      this.#known = new RecentMap(10_000);
      take(stored.sort((a, b) => a.revision - b.revision).filter((entry) => this.#note(entry)));
      this.#bucket = { kv, period };
      context.changes.notify();
      const update = (entry: KvEntry): unknown => this.#note(entry) && take([entry]);
      await period.during(Promise.race(watches.map((watch) => forEach(watch, update))));
    } finally {
      for (const reader of readers) reader.then((entries) => entries.stop(), ignore);
    }
  }

  /** Returns whether the entry holds a message; a key deleted by hand does not. */
  #note(entry: KvEntry): boolean {
    const { key, revision } = entry;
    const isPut = entry.operation === 'PUT';
    const stamp = isPut ? stampIn(entry.string()) : undefined;
    if (revision > (this.#known.get(key)?.revision ?? 0)) {
      this.#known.set(key, { revision, stamp, unreadable: isPut && !stamp });
    }
    return isPut;
  }

  async #writeAll(): Promise<void> {
    this.#writing = true;
    while (this.#writes.size) {
      const batch: Promise<void>[] = [];
      for (const [key, write] of this.#writes) {
        this.#writes.delete(key);
        const { resolve, reject } = write.stored;
        if (batch.push(this.#keepWriting(key, write).then(resolve, reject)) === WINDOW) break;
      }
      await Promise.all(batch);
    }
    this.#writing = false;
  }

  async #keepWriting(key: string, write: Write): Promise<void> {
    const { context } = this;
    for (let failures = 0; ;) {
      await context.changes.until(() => context.closed || this.#bucket?.period.over === false);
      if (context.closed) throw linkClosed();
      const { kv, period } = this.#bucket!;
      try {
        if (await period.during(this.#tryWriting(kv, key, write))) return;
      } catch (error) {
        if (isRefusal(error)) throw error;
        if (!period.over && ++failures === 3) context.reportTrouble('store a sticky value', error);
        await period.pause();
      }
    }
  }

  /** Compare and swap, so that the newest change stays whichever arrives last. */
  async #tryWriting(kv: KV, key: string, { text, isChange }: Write): Promise<boolean> {
    const stamp = stampIn(text)!;
    const known = this.#known.get(key);
    // What cannot be read may be in a later format, and newer than what this node holds.
    if (!isNewer(stamp, known?.stamp) || (known?.unreadable && !isChange)) return true;
    try {
      const revision = await kv.put(key, text, { previousSeq: known?.revision ?? 0 });
      this.#known.set(key, { revision, stamp, unreadable: false });
      return true;
    } catch (error) {
      if (!isConflict(error)) throw error;
      const entry = await kv.get(key);
      this.#known.set(key, { revision: 0, stamp: undefined, unreadable: false });
      if (entry) this.#note(entry);
      // Nobody else has written, so trying again at once would spin, and in silence.
      // eslint-disable-next-line preserve-caught-error -- as a cause it would count as a refusal
      if ((entry?.revision ?? 0) === (known?.revision ?? 0)) throw new Error(messageOf(error));
      return false;
    }
  }
}

function stampIn(text: string): Stamp | undefined {
  try {
    const message = readMessage(text);
    return isSticky(message) ? { time: message.time, from: message.from } : undefined;
  } catch {
    return undefined;
  }
}

async function forEach<T>(items: AsyncIterable<T>, action: (item: T) => unknown): Promise<void> {
  for await (const item of items) action(item);
}
