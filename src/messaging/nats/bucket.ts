import type { ConsumerInfo } from '@nats-io/jetstream';
import type { MsgHdrs } from '@nats-io/nats-core';
import type { KV, Kvm } from '@nats-io/kv';
import { configOf, widen } from './consumer-filters.js';
import { NANOSECONDS_PER_MILLISECOND, type JetStream } from './jetstream.js';
import { Puller } from './puller.js';
import { narrowFilters } from './subjects.js';

/** How many keys are read at once. */
const BATCH = 256;
const HEARTBEAT = 5000;

/** How soon the server removes a watcher that nobody reads. */
const WATCHER_LIFETIME = 5000;

export interface BucketEntry {
  readonly key: string;
  readonly revision: number;
  /** When the server stored it, in milliseconds. */
  readonly time: number;
  /** `undefined` for a key that was deleted by hand. */
  readonly text: string | undefined;
}

/**
 * The KV bucket of sticky values. The client's `history` and `watch` would take two consumers for
 * each tag, which an account may limit, and a cluster may place on a dead server. Here reading
 * takes none, and watching can do with one.
 */
export class Bucket {
  readonly #stream: string;
  readonly #prefix: string;
  readonly #filters: string[];
  #kv!: KV;
  #mustSaveWatchers = false;

  constructor(
    private readonly jetStream: JetStream,
    private readonly buckets: Kvm,
  ) {
    const { storeName, host } = jetStream.context;
    this.#stream = `KV_${storeName}`;
    this.#prefix = `$KV.${storeName}.`;
    this.#filters = narrowFilters(host.tags).map((filter) => this.#prefix + filter);
  }

  /** Creates the bucket if it is missing. `version` differs after any change to it. */
  async ensure(): Promise<{ revision: number; version: string }> {
    const { jetStream, buckets } = this;
    const { storeName } = jetStream.context;
    this.#kv = await buckets.open(storeName);
    for (;;) {
      const info = await jetStream.findStream(this.#stream);
      const revision = info?.state.last_seq ?? 0;
      if (info) return { revision, version: `${info.created} ${revision}` };
      await jetStream.create((replicas, max_bytes) =>
        buckets.create(storeName, { replicas, max_bytes }),
      );
    }
  }

  /** The entries of this link's tags, oldest first. */
  async readAll(): Promise<BucketEntry[]> {
    const { jetStream } = this;
    const keys = new Set<string>();
    const list = async (subjects_filter: string): Promise<void> => {
      const { state } = await jetStream.ask(() =>
        jetStream.manager.streams.info(this.#stream, { subjects_filter }),
      );
      for (const subject in state.subjects) keys.add(subject.slice(this.#prefix.length));
    };
    await inBatches(this.#filters, list);
    const entries = await inBatches([...keys], (key) => this.get(key));
    return entries.filter((entry) => !!entry).sort((a, b) => a.revision - b.revision);
  }

  /** Asks the leader, for a replica may lag. */
  async get(key: string): Promise<BucketEntry | undefined> {
    const { jetStream } = this;
    const stored = await jetStream.ask(() =>
      jetStream.manager.streams.getMessage(this.#stream, { last_by_subj: this.#prefix + key }),
    );
    if (!stored) return undefined;
    const text = isDeletion(stored.header) ? undefined : stored.string();
    return { key, revision: stored.seq, time: stored.time.getTime(), text };
  }

  /** Rejects unless the key is still at `revision`. Resolves to the new one. */
  put(key: string, text: string, revision: number): Promise<number> {
    return this.#kv.put(key, text, { previousSeq: revision });
  }

  /** Makes the consumers of the entries after `revision`. */
  async addWatchers(revision: number): Promise<ConsumerInfo[]> {
    const { context, manager, isBefore210 } = this.jetStream;
    const add = (filters: string[]): Promise<ConsumerInfo> =>
      manager.consumers.add(this.#stream, {
        ...configOf(widen([], filters, isBefore210)),
        ack_policy: 'none',
        deliver_policy: 'by_start_sequence',
        opt_start_seq: revision + 1,
        inactive_threshold: WATCHER_LIFETIME * NANOSECONDS_PER_MILLISECOND,
        num_replicas: 1,
        mem_storage: true,
      });
    // Where it must merge filters, a single watcher also gets the values of other tags.
    const mustMerge = widen([], this.#filters, isBefore210).length < this.#filters.length;
    const isOneEach = mustMerge && !this.#mustSaveWatchers;
    const groups = isOneEach ? this.#filters.map((filter) => [filter]) : [this.#filters];
    try {
      return await context.period.during(Promise.all(groups.map(add)));
    } catch (error) {
      this.#mustSaveWatchers = true;
      throw error;
    }
  }

  /** Hands over their entries, for as long as that works. */
  async watch(watchers: ConsumerInfo[], take: (entry: BucketEntry) => void): Promise<void> {
    const pullers = watchers.map((watcher) => this.#pullerOf(watcher, take));
    const keepPulling = async (puller: Puller): Promise<void> => {
      while (!puller.isStopped) await puller.pull(BATCH);
    };
    try {
      await Promise.race(pullers.map(keepPulling));
    } finally {
      await Promise.all(pullers.map((puller) => puller.stop()));
    }
  }

  #pullerOf(watcher: ConsumerInfo, take: (entry: BucketEntry) => void): Puller {
    let count = 0;
    const puller: Puller = new Puller(this.jetStream.context, watcher, HEARTBEAT, (delivery) => {
      const { message, consumerSequence, streamSequence, time } = delivery;
      // One was lost on the way, so the bucket must be read again.
      if (consumerSequence !== ++count) return void puller.stop();
      const key = message.subject.slice(this.#prefix.length);
      const text = isDeletion(message.headers) ? undefined : message.string();
      take({ key, revision: streamSequence, time, text });
    });
    return puller;
  }
}

function isDeletion(headers: MsgHdrs | undefined): boolean {
  return !!headers?.has('KV-Operation') || !!headers?.has('Nats-Marker-Reason');
}

async function inBatches<T, R>(items: T[], action: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let at = 0; at < items.length; at += BATCH) {
    results.push(...(await Promise.all(items.slice(at, at + BATCH).map(action))));
  }
  return results;
}
