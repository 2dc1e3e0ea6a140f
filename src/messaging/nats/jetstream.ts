import type {
  JetStreamClient,
  JetStreamManager,
  StreamConfig,
  StreamInfo,
} from '@nats-io/jetstream';
import { deferred } from '../bridge/waiting.js';
import type { NatsContext } from './context.js';
import {
  allow,
  codeOf,
  isNotEnabled,
  isRefusal,
  MAX_BYTES_REQUIRED,
  STREAM_NOT_FOUND,
} from './jetstream-errors.js';

export const NANOSECONDS_PER_MILLISECOND = 1e6;

const ASK_AGAIN_AFTER = 1000;
/** A cluster takes up to 9 seconds to elect a leader, and may need a second round. */
const ELECTION_TIME = 20_000;

/** The most that one store reserves, where the account demands a limit. */
const MAX_BYTES = 256 * 1024 * 1024;

/** The fewest that outlive the loss of a server. */
const REPLICAS = 3;

type AddStore<T> = (replicas: number, maxBytes?: number) => Promise<T>;

/** JetStream's API, with the care that clusters and limited accounts need. */
export class JetStream {
  /** Each stream as it was last seen. */
  readonly #seen = new Map<string, StreamInfo>();

  private constructor(
    readonly context: NatsContext,
    readonly client: JetStreamClient,
    readonly manager: JetStreamManager,
  ) {}

  static async of(context: NatsContext, client: JetStreamClient): Promise<JetStream> {
    return new JetStream(context, client, await client.jetstreamManager(false));
  }

  /** `option` is the one that needs the package. */
  static async load(context: NatsContext, option: string): Promise<JetStream> {
    let jetstream;
    try {
      ({ jetstream } = await import('@nats-io/jetstream'));
    } catch (cause) {
      throw new Error(`${option} needs the package @nats-io/jetstream; install it`, { cause });
    }
    const { connection, options } = context;
    return JetStream.of(context, jetstream(connection, { domain: options.domain }));
  }

  /** Before 2.10 a consumer has one filter, which cannot change freely. */
  get isBefore210(): boolean {
    return /^2\.\d\./.test(this.context.connection.info?.version ?? '');
  }

  /**
   * Repeats a request each second until one is answered. One that meets an election never is, and
   * to wait for its time-out would add seconds to the outage.
   */
  async ask<T>(request: () => Promise<T>): Promise<T> {
    const answer = deferred<T>();
    const deadline = performance.now() + ELECTION_TIME;
    const attempt = (): void => {
      request().then(answer.resolve, (error) => {
        const isFinal = isRefusal(error) || isNotEnabled(error) || performance.now() > deadline;
        if (isFinal) answer.reject(error);
      });
    };
    const timer = setInterval(attempt, ASK_AGAIN_AFTER);
    try {
      attempt();
      return await this.context.period.during(answer.promise);
    } finally {
      clearInterval(timer);
    }
  }

  /** Warns of a stream that has been lost since the last look, or that one server's end would lose. */
  async findStream(name: string): Promise<StreamInfo | undefined> {
    const before = this.#seen.get(name);
    const ask = (): Promise<StreamInfo> => this.manager.streams.info(name);
    const info = await this.ask(ask).catch(allow(STREAM_NOT_FOUND));
    if (before && before === this.#seen.get(name) && !continues(info, before)) {
      this.#seen.delete(name);
      const message = `the server has lost the stream ${name} and all that it held; it starts empty`;
      this.context.warn('events-lost', message);
    }
    return info && this.#note(info);
  }

  /** The settings of a stream that exists are the operator's. */
  async ensureStream(config: Partial<StreamConfig> & { name: string }): Promise<StreamInfo> {
    const add: AddStore<StreamInfo> = (num_replicas, max_bytes) =>
      this.manager.streams.add({
        ...config,
        num_replicas,
        // When it is full, better to refuse an event than to discard one unread.
        ...(max_bytes && { max_bytes, discard: 'new' }),
      });
    const found = await this.findStream(config.name);
    return found ?? this.#note(await this.create(add, config.num_replicas));
  }

  /** Creates a store with these replicas, or with one if the server or the account allows no more. */
  async create<T>(add: AddStore<T>, replicas = REPLICAS): Promise<T> {
    try {
      return await this.#createWithinLimits(add, replicas);
    } catch (error) {
      if (replicas === 1 || codeOf(error) === undefined || !isRefusal(error)) throw error;
      return this.#createWithinLimits(add, 1);
    }
  }

  /** With no size limit, or with one if the account demands it. */
  async #createWithinLimits<T>(add: AddStore<T>, replicas: number): Promise<T> {
    try {
      return await this.ask(() => add(replicas));
    } catch (error) {
      if (codeOf(error) !== MAX_BYTES_REQUIRED) throw error;
    }
    const account = await this.ask(() => this.manager.getAccountInfo());
    const { limits } = account.tiers?.[`R${replicas}` as 'R1'] ?? account;
    // A quarter leaves room for the bridge's other two stores, and for the user's own.
    const share = Math.floor(limits.max_storage / 4 / replicas);
    const sizes = [MAX_BYTES, share, limits.storage_max_stream_bytes].filter((size) => size > 0);
    return this.ask(() => add(replicas, Math.min(...sizes)));
  }

  #note(info: StreamInfo): StreamInfo {
    const { name, num_replicas } = info.config;
    if (!this.#seen.has(name) && info.cluster?.name && num_replicas === 1) {
      const message =
        `the stream ${name} has one replica in the cluster ${info.cluster.name}, so it is lost ` +
        `with its server; run: nats stream edit ${name} --replicas ${REPLICAS}`;
      this.context.warn('unsafe-store', message);
    }
    this.#seen.set(name, info);
    return info;
  }
}

/** The time of creation alone is no proof, for the servers of a cluster may differ on it. */
function continues(info: StreamInfo | undefined, before: StreamInfo): boolean {
  return (
    !!info && (info.created === before.created || info.state.last_seq >= before.state.last_seq)
  );
}
