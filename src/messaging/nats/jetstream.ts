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

/** JetStream's API, with the care that clusters and limited accounts need. */
export class JetStream {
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

  findStream(name: string): Promise<StreamInfo | undefined> {
    return this.ask(() => this.manager.streams.info(name)).catch(allow(STREAM_NOT_FOUND));
  }

  /** The settings of a stream that exists are the operator's. */
  async ensureStream(config: Partial<StreamConfig> & { name: string }): Promise<StreamInfo> {
    const add = (max_bytes?: number): Promise<StreamInfo> =>
      // When it is full, better to refuse an event than to discard one unread.
      this.manager.streams.add(max_bytes ? { ...config, max_bytes, discard: 'new' } : config);
    return (await this.findStream(config.name)) ?? this.create(add, config.num_replicas);
  }

  /** Creates a store with no size limit, or with one if the account demands it. */
  async create<T>(add: (maxBytes?: number) => Promise<T>, replicas = 1): Promise<T> {
    try {
      return await this.ask(() => add());
    } catch (error) {
      if (codeOf(error) !== MAX_BYTES_REQUIRED) throw error;
    }
    const account = await this.ask(() => this.manager.getAccountInfo());
    const { limits } = account.tiers?.[`R${replicas}` as 'R1'] ?? account;
    // A quarter leaves room for the bridge's other two stores, and for the user's own.
    const share = Math.floor(limits.max_storage / 4 / replicas);
    const sizes = [MAX_BYTES, share, limits.storage_max_stream_bytes].filter((size) => size > 0);
    return this.ask(() => add(Math.min(...sizes)));
  }
}
