import type { ConsumerConfig, ConsumerInfo, StreamInfo } from '@nats-io/jetstream';
import { configOf, filtersOf, widen } from './consumer-filters.js';
import { ExpiryWatch } from './expiry-watch.js';
import {
  ACK_PENDING_OVER_LIMIT,
  allow,
  CONSUMER_EXISTS,
  CONSUMER_NOT_FOUND,
} from './jetstream-errors.js';
import { NANOSECONDS_PER_MILLISECOND, type JetStream } from './jetstream.js';
import {
  coversAll,
  disjointFilters,
  hasWildcard,
  intersections,
  mergeOverlapping,
} from './subjects.js';

const KEEP_FOR = 7 * 24 * 60 * 60 * 1000;

/** Short, because it is how long a node that crashed waits at its next start. */
const DEFAULT_ACK_WAIT = 3000;

/** The most events that a durable name has under way at once. */
const MAX_UNACKNOWLEDGED = 1024;

/** A change of filters has no compare and swap, so a sibling's gets this long to overwrite it. */
const OVERWRITE_TIME = 200;

/** The stream behind durable links, and this durable name's consumer of it. */
export class Stream {
  /** What this node needs the consumer to let through. */
  readonly filters: string[];
  /** As last seen. */
  info!: StreamInfo;
  consumer!: ConsumerInfo;
  readonly expiry: ExpiryWatch;
  #ensuring: Promise<void> | undefined;
  #isOpen = false;

  constructor(
    readonly jetStream: JetStream,
    readonly durable: string,
  ) {
    const { host, prefix } = jetStream.context;
    this.filters = disjointFilters(host.tags).map((filter) => `${prefix}.event.${filter}`);
    this.expiry = new ExpiryWatch(jetStream.context);
  }

  get ackWait(): number {
    return this.consumer.config.ack_wait! / NANOSECONDS_PER_MILLISECOND;
  }

  /** An operator can have the server stop after so many. */
  get maxDeliveries(): number {
    const { max_deliver = -1 } = this.consumer.config;
    return max_deliver > 0 ? max_deliver : Infinity;
  }

  /** The narrowest filters that would do for this node, if the consumer's are wider and can change. */
  get narrowerFilters(): string[] | undefined {
    const { isBefore210 } = this.jetStream;
    const { config } = this.consumer;
    if (isBefore210 && !config.filter_subject) return undefined;
    const needed = widen([], this.filters, isBefore210);
    return coversAll(needed, filtersOf(config)) ? undefined : needed;
  }

  /** Whether only another process's tags, now or in the past, let the subject through. */
  isForOthers(subject: string): boolean {
    const own = this.narrowerFilters;
    return !!own && !coversAll(own, [subject]);
  }

  /** Only here is `ackWait` applied, so that processes which differ on it do not fight. */
  async open(): Promise<void> {
    const { context } = this.jetStream;
    await this.ensure();
    this.#isOpen = true;
    if (this.maxDeliveries < Infinity) {
      const message =
        `the consumer "${this.durable}" has a max_deliver of ${this.maxDeliveries}, so the server ` +
        'drops an event whose last delivery ends in a crash; remove it, and use retry.attempts';
      context.warn('unsafe-store', message);
    }
    const { ackWait = this.ackWait } = context.options;
    if (ackWait === this.ackWait) return;
    await this.#update({ ack_wait: ackWait * NANOSECONDS_PER_MILLISECOND });
  }

  /** Creates what is missing, and widens the consumer's filters to cover this node's. */
  ensure(): Promise<void> {
    return (this.#ensuring ??= this.#ensure().finally(() => (this.#ensuring = undefined)));
  }

  narrowTo(filters: string[]): Promise<void> {
    return this.#update(configOf(filters));
  }

  async #ensure(): Promise<void> {
    const { jetStream, durable } = this;
    const { storeName, prefix } = jetStream.context;
    const max_age = KEEP_FOR * NANOSECONDS_PER_MILLISECOND;
    const subjects = [`${prefix}.event.>`];
    this.info = await jetStream.ensureStream({ name: storeName, subjects, max_age });

    let isUnconfirmed = await this.#findOrCreate();
    if (this.#isOpen && !isUnconfirmed && !this.#isCovered) {
      const message =
        `the consumer "${durable}" was changed to leave out some of ${this.filters.join()}; ` +
        'it takes them again from now on, but may have skipped such events meanwhile';
      jetStream.context.warn('events-lost', message);
    }
    while (isUnconfirmed || !this.#isCovered) {
      if (!this.#isCovered) await this.#widen();
      await jetStream.context.period.pause(OVERWRITE_TIME);
      isUnconfirmed = await this.#findOrCreate();
    }
    this.expiry.look(this.info, this.consumer);
  }

  get #isCovered(): boolean {
    const present = filtersOf(this.consumer.config);
    // An older release may have left filters that clash.
    return coversAll(present, this.filters) && mergeOverlapping(present).length === present.length;
  }

  /** Resolves to whether a sibling's may yet replace it: before 2.10, creating is also updating. */
  async #findOrCreate(): Promise<boolean> {
    const { jetStream, durable } = this;
    const find = (): Promise<ConsumerInfo> =>
      jetStream.ask(() => jetStream.manager.consumers.info(jetStream.context.storeName, durable));
    const found = await find().catch(allow(CONSUMER_NOT_FOUND));
    this.consumer = found ?? (await this.#create().catch(allow(CONSUMER_EXISTS))) ?? (await find());
    checkConsumer(this.consumer);
    return !found && jetStream.isBefore210;
  }

  #widen(): Promise<void> {
    const { isBefore210 } = this.jetStream;
    const present = filtersOf(this.consumer.config);
    const wider = widen(present, this.filters, isBefore210);
    return isBefore210 ? this.#widenBefore210(present, wider) : this.#update(configOf(wider));
  }

  /** One consumer takes all tags, for two would lose the order between them. */
  async #create(): Promise<ConsumerInfo> {
    const { context, isBefore210 } = this.jetStream;
    const config: Partial<ConsumerConfig> = {
      ...configOf(widen([], this.filters, isBefore210)),
      durable_name: this.durable,
      ack_policy: 'explicit',
      ack_wait: (context.options.ackWait ?? DEFAULT_ACK_WAIT) * NANOSECONDS_PER_MILLISECOND,
    };
    const adding = this.#add({ ...config, max_ack_pending: MAX_UNACKNOWLEDGED });
    // Left out, it is the most that the server and the account allow.
    return (await adding.catch(allow(ACK_PENDING_OVER_LIMIT))) ?? this.#add(config);
  }

  /** Such a server accepts a wildcard in place of a literal filter, but then matches nothing. */
  async #widenBefore210(present: string[], wider: string[]): Promise<void> {
    const isWorkQueue = this.info.config.retention === 'workqueue';
    if (isWorkQueue) await this.#checkUnclaimed(wider);
    if (present.every(hasWildcard)) return this.#update(configOf(wider));
    if (!isWorkQueue) return this.#update(configOf([]));
    // A work queue keeps exactly what is unacknowledged, with or without a consumer.
    const { jetStream, durable } = this;
    await jetStream.manager.consumers.delete(jetStream.context.storeName, durable);
    this.consumer = await this.#add({ ...this.consumer.config, ...configOf(wider) });
  }

  /** Nor does it check that an update leaves a work queue's other consumers their events. */
  async #checkUnclaimed(filters: string[]): Promise<void> {
    const { manager, context } = this.jetStream;
    for await (const { name, config } of manager.consumers.list(context.storeName)) {
      if (name === this.durable || !intersections(filters, filtersOf(config)).length) continue;
      throw new Error(`on a work queue, ${filters.join()} must not overlap the consumer ${name}`);
    }
  }

  #add(config: Partial<ConsumerConfig>): Promise<ConsumerInfo> {
    const { manager, context } = this.jetStream;
    return this.jetStream.ask(() => manager.consumers.add(context.storeName, { ...config }));
  }

  async #update(changes: Partial<ConsumerConfig>): Promise<void> {
    const { manager, context } = this.jetStream;
    const update = (): Promise<ConsumerInfo> =>
      manager.consumers.update(context.storeName, this.durable, changes);
    this.consumer = await this.jetStream.ask(update);
  }
}

/** Refuses the settings with which an event would count as done before it is. */
function checkConsumer({ name, config }: ConsumerInfo): void {
  const refuse = (setting: string): never => {
    throw new Error(`the consumer "${name}" has ${setting}, which would lose events`);
  };
  if (config.ack_policy !== 'explicit') refuse(`the ack_policy ${config.ack_policy}, not explicit`);
  if (config.headers_only) refuse('headers_only');
}
