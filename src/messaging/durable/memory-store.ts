import { RecentMap } from '../bridge/recent-map.js';
import { Changes } from '../bridge/waiting.js';
import type { Claim, Delivery, Store, StoreConnection, StoreHost } from './store.js';
import { matcherOf } from './tags.js';
import { untilOrAborted } from './timers.js';

interface Entry {
  readonly text: string;
  count: number;
  note?: string | undefined;
  holder?: StoreHost | undefined;
  isDelayed?: boolean;
}

interface Queue {
  readonly recordedAt: number;
  /** The ids of the events that may be written again. */
  readonly written: RecentMap<string, true>;
  readonly claims: Map<StoreHost, Claim & { isLive: boolean; matches(tag: string): boolean }>;
  /** In the order of storing. Those that are leased or delayed keep their place. */
  readonly waiting: Set<Entry>;
  readonly parked: Entry[];
  /** For each bus whose `drain` waits for this name, what ends that. */
  readonly openCalls: Map<StoreHost, () => void>;
}

/**
 * A store for tests, which keeps its events in this process. Several buses may share one, and the
 * `drain()` of each waits for the events of every name that one of them reads.
 *
 * @example
 * const store = await durable(bus, memoryStore(), { tags: 'order.*' });
 * bus.send('order.placed', order);
 * await bus.drain(); // the durable handlers have run
 */
export function memoryStore(): Store {
  const memory = new Memory();
  return { name: 'memory', open: (host) => Promise.resolve(memory.connect(host)) };
}

/* eslint-disable @typescript-eslint/require-await -- A store answers with promises. */
class Memory {
  readonly #id = Math.random().toString(36).slice(2);
  readonly #queues = new Map<string, Queue>();
  readonly #hosts = new Set<StoreHost>();
  readonly #changes = new Changes();

  connect(host: StoreHost): StoreConnection {
    const queues = this.#queues;
    this.#hosts.add(host);
    this.#changed();
    return {
      id: this.#id,
      write: async ({ id, tag, text, mayRepeat, names }) => {
        for (const [name, { claims, waiting, written }] of queues) {
          if (written.get(id) || (names && !names.includes(name))) continue;
          if (![...claims.values()].some((each) => each.matches(tag))) continue;
          if (mayRepeat) written.set(id, true);
          waiting.add({ text, count: 0 });
        }
        this.#changed();
      },
      claim: async (name, claim) => this.#claim(host, name, claim),
      recordedAt: async (name) => queues.get(name)?.recordedAt ?? -Infinity,
      release: async (name) => this.#release(host, name),
      take: (name, max, signal) => this.#take(host, name, max, signal),
      renew: async () => {},
      status: async () =>
        [...queues].map(([name, queue]) => ({
          name,
          waiting: queue.waiting.size,
          parked: queue.parked.length,
          isRead: isRead(queue),
        })),
      parked: async (name) =>
        queues.get(name)?.parked.map(({ text, note }) => ({ text, note })) ?? [],
      replay: async (name) => {
        const parked = queues.get(name)?.parked.splice(0) ?? [];
        for (const { text } of parked) queues.get(name)!.waiting.add({ text, count: 0 });
        this.#changed();
        return parked.length;
      },
      forget: async (name) => {
        queues.get(name)?.openCalls.forEach((close) => close());
        queues.delete(name);
      },
      close: async () => {
        this.#hosts.delete(host);
        for (const [name, { waiting }] of queues) {
          for (const entry of waiting) if (entry.holder === host) entry.holder = undefined;
          this.#release(host, name);
        }
      },
    };
  }

  #claim(host: StoreHost, name: string, claim: Claim): string[] {
    let queue = this.#queues.get(name);
    queue ??= {
      recordedAt: Date.now(),
      written: new RecentMap(100_000),
      claims: new Map(),
      waiting: new Set(),
      parked: [],
      openCalls: new Map(),
    };
    this.#queues.set(name, queue);
    const { claims } = queue;
    claims.set(host, { ...claim, isLive: true, matches: matcherOf(claim.tags) });
    for (const [other, { isLive }] of claims) if (!isLive) claims.delete(other);
    this.#changed();
    return [...claims.values()].flatMap(({ tags }) => tags);
  }

  #release(host: StoreHost, name: string): void {
    const claim = this.#queues.get(name)?.claims.get(host);
    if (claim) claim.isLive = false;
    this.#changed();
  }

  async #take(
    host: StoreHost,
    name: string,
    max: number,
    signal: AbortSignal,
  ): Promise<Delivery[]> {
    let deliveries: Delivery[] = [];
    // Leasing in the condition leaves the others their places, so readers take turns.
    await untilOrAborted(this.#changes, signal, () => {
      const queue = this.#queues.get(name);
      deliveries = queue ? due(queue, max).map((entry) => this.#lease(host, queue, entry)) : [];
      return deliveries.length > 0;
    });
    return deliveries;
  }

  #lease(host: StoreHost, queue: Queue, entry: Entry): Delivery {
    const count = ++entry.count;
    entry.holder = host;
    const isHeld = (): boolean => entry.holder === host && entry.count === count;
    const end = async (note: string | undefined, action: () => unknown): Promise<void> => {
      if (!isHeld()) return;
      entry.holder = undefined;
      entry.note = note;
      action();
      this.#changed();
    };
    return {
      text: entry.text,
      count,
      note: entry.note,
      saveNote: async (note) => void (isHeld() && (entry.note = note)),
      finish: () => end(undefined, () => queue.waiting.delete(entry)),
      putBack: (note, delay) => end(note, () => this.#delay(entry, delay)),
      park: (note) => end(note, () => queue.waiting.delete(entry) && queue.parked.push(entry)),
    };
  }

  /** Even 0 takes a timer, or endless retries would starve the event loop. */
  #delay(entry: Entry, milliseconds: number): void {
    entry.isDelayed = true;
    setTimeout(() => {
      entry.isDelayed = false;
      this.#changes.notify();
    }, milliseconds);
  }

  #changed(): void {
    for (const [name, queue] of this.#queues) {
      const { openCalls, waiting } = queue;
      const draining = new Set(waiting.size > 0 && isRead(queue) ? this.#hosts : []);
      for (const host of draining)
        if (!openCalls.has(host)) openCalls.set(host, host.openCall(name));
      for (const [host, close] of openCalls) {
        if (!draining.has(host) && openCalls.delete(host)) close();
      }
    }
    this.#changes.notify();
  }
}

function isRead({ claims }: Queue): boolean {
  return [...claims.values()].some(({ isLive }) => isLive);
}

/** The oldest entries that may be leased now. */
function due(queue: Queue, max: number): Entry[] {
  const isOrdered = [...queue.claims.values()].some((claim) => claim.isOrdered);
  const found: Entry[] = [];
  for (const entry of queue.waiting) {
    if (!entry.holder && !entry.isDelayed) found.push(entry);
    if (isOrdered || found.length === max) break;
  }
  return found;
}
