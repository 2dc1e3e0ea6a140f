import type { ConsumerInfo } from '@nats-io/jetstream';
import { linkClosed, messageOf } from '../bridge/errors.js';
import { RecentMap } from '../bridge/recent-map.js';
import { deferred, ignore, type Deferred } from '../bridge/waiting.js';
import { isNewer, isSticky, readMessage, type Stamp } from '../bridge/wire/message.js';
import type { Bucket, BucketEntry } from './bucket.js';
import { isConflict, isRefusal } from './jetstream-errors.js';
import type { NatsContext } from './context.js';
import type { ConnectedPeriod } from './connected-period.js';

/** How many keys are written at once. */
const WINDOW = 64;

/** While the server gives this node no watcher, the bucket is looked at about this often. */
const POLL_INTERVAL = 2000;

/** How long opening waits for a watcher. One that is placed on a dead server never comes. */
const WATCHER_WAIT = 500;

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
  /** The period in which the bucket was last read. Writing waits until it is this one. */
  #readIn: ConnectedPeriod | undefined;
  #readVersion: string | undefined;

  constructor(
    private readonly context: NatsContext,
    private readonly bucket: Bucket,
    /** Takes each entry. `opening` is set for those that are there at the start. */
    private readonly receive: (entry: BucketEntry, opening: boolean) => void,
  ) {}

  /** Resolves once the stored values have been handed over, and follows the bucket from there. */
  async start(): Promise<void> {
    const { period } = this.context;
    const revision = await this.#read(period, true);
    const watchers = this.bucket.addWatchers(revision);
    void this.#watch(period, watchers).then(() => this.keepFollowing());
    await period.within(watchers.catch(ignore), WATCHER_WAIT);
  }

  /** Watches from the revision before the reading, so that no change falls in between. */
  keepFollowing(): void {
    void this.context.keepRunning('follow the sticky values', async (period) => {
      const revision = await this.#read(period, false);
      await this.#watch(period, this.bucket.addWatchers(revision));
    });
  }

  write(key: string, text: string, isChange: boolean): Promise<void> {
    const write = this.#writes.get(key) ?? { text, isChange, stored: deferred() };
    if (write.text !== text && isNewer(stampIn(text)!, stampIn(write.text))) write.text = text;
    write.isChange ||= isChange;
    this.#writes.set(key, write);
    if (!this.#writing) void this.#writeAll();
    return write.stored.promise;
  }

  /** A failure is not reported: the next reading makes up for it. */
  async #watch(period: ConnectedPeriod, watchers: Promise<ConsumerInfo[]>): Promise<void> {
    const take = (entry: BucketEntry): void => this.#take(entry, false);
    await watchers.then((added) => this.bucket.watch(added, take)).catch(ignore);
    await period.pause(POLL_INTERVAL);
  }

  /** Resolves to a revision up to which nothing is missed. */
  async #read(period: ConnectedPeriod, opening: boolean): Promise<number> {
    const { revision, version } = await this.bucket.ensure();
    if (version !== this.#readVersion) {
      const entries = await this.bucket.readAll();
      // The bucket may be a new one, if the server lost its files.
      this.#known = new RecentMap(10_000);
      for (const entry of entries) this.#take(entry, opening);
    }
    this.#readVersion = version;
    this.#readIn = period;
    this.context.changes.notify();
    return revision;
  }

  #take(entry: BucketEntry, opening: boolean): void {
    if (this.#note(entry)) this.receive(entry, opening);
  }

  /** Returns whether the entry holds a message; a key deleted by hand does not. */
  #note({ key, revision, text }: BucketEntry): boolean {
    const isPut = text !== undefined;
    const stamp = isPut ? stampIn(text) : undefined;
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
      await context.changes.until(() => context.closed || this.#readIn?.over === false);
      if (context.closed) throw linkClosed();
      const period = this.#readIn!;
      try {
        if (await period.during(this.#tryWriting(key, write))) return;
      } catch (error) {
        if (isRefusal(error)) throw error;
        if (!period.over && ++failures === 3) context.reportTrouble('store a sticky value', error);
        await period.pause();
      }
    }
  }

  /** Compare and swap, so that the newest change stays whichever arrives last. */
  async #tryWriting(key: string, { text, isChange }: Write): Promise<boolean> {
    const stamp = stampIn(text)!;
    const known = this.#known.get(key);
    // What cannot be read may be in a later format, and newer than what this node holds.
    if (!isNewer(stamp, known?.stamp) || (known?.unreadable && !isChange)) return true;
    try {
      const revision = await this.bucket.put(key, text, known?.revision ?? 0);
      this.#known.set(key, { revision, stamp, unreadable: false });
      return true;
    } catch (error) {
      if (!isConflict(error)) throw error;
      const entry = await this.bucket.get(key);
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
