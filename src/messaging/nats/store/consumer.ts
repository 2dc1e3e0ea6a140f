import type { ConsumerInfo } from '@nats-io/jetstream';
import { Changes } from '../../bridge/waiting.js';
import { untilOrAborted } from '../../durable/timers.js';
import { allow, CONSUMER_NOT_FOUND, STREAM_NOT_FOUND } from '../jetstream-errors.js';
import { NANOSECONDS_PER_MILLISECOND } from '../jetstream.js';
import { Puller, type Delivery as Pulled } from '../puller.js';
import { Lease, LEASE_TIME } from './lease.js';
import { tokenOf, type Streams } from './streams.js';

const HEARTBEAT = 2000;
const UNLIMITED = -1;

/** The size of a pull. A name that holds twice as much in this process waits before it pulls again. */
const PULL_BYTES = 8 * 1024 * 1024;

/** The JetStream consumer of one name. */
export class Consumer {
  readonly #token: string;
  readonly #leases = new Set<Lease>();
  readonly #changes = new Changes();
  readonly #arrived: Pulled[] = [];
  #info!: ConsumerInfo;
  #puller: Puller | undefined;

  constructor(
    private readonly streams: Streams,
    private readonly name: string,
  ) {
    this.#token = tokenOf(name);
  }

  /** Known after `ensure`. */
  get createdAt(): number {
    return Date.parse(this.#info.created);
  }

  /** Creates it if it is missing. The work queue keeps its events, with or without it. */
  async ensure(isOrdered: boolean): Promise<void> {
    const { jetStream, queue } = this.streams;
    // An event that awaits its retry is pending too, so any other limit could hold up the rest.
    const limits = { max_ack_pending: isOrdered ? 1 : UNLIMITED, max_deliver: UNLIMITED };
    const { config } = (this.#info = (await this.#find()) ?? (await this.#create(limits)));
    if (config.max_ack_pending === limits.max_ack_pending && config.max_deliver === UNLIMITED)
      return;
    await jetStream.ask(() => jetStream.manager.consumers.update(queue, this.#token, limits));
  }

  async take(max: number, signal: AbortSignal): Promise<Lease[]> {
    const { context } = this.streams;
    const max_bytes = Math.max(PULL_BYTES, 2 * context.maxPayload);
    const hasRoom = (): boolean => this.#heldBytes() < 2 * max_bytes;
    await untilOrAborted(this.#changes, signal, hasRoom, LEASE_TIME);
    if (signal.aborted || !hasRoom()) return [];

    const keep = (pulled: Pulled): void => void this.#arrived.push(pulled);
    if (this.#puller?.isStopped) this.#puller = undefined;
    const puller = (this.#puller ??= new Puller(context, this.#info, HEARTBEAT, keep));
    const stop = (): void => void puller.stop();
    signal.addEventListener('abort', stop);
    try {
      // With both `no_wait` and a time limit, the server waits for one event, and then no longer.
      await puller.pull(max, { max_bytes, no_wait: true });
    } catch (error) {
      await puller.stop();
      if (this.#arrived.length === 0) throw error;
    } finally {
      signal.removeEventListener('abort', stop);
    }
    if (puller.isStopped) await puller.stop();
    return Promise.all(this.#arrived.splice(0).map((pulled) => this.#lease(pulled)));
  }

  async stop(): Promise<void> {
    await this.#puller?.stop();
  }

  async countWaiting(): Promise<number> {
    const info = await this.#find();
    return info ? info.num_pending + info.num_ack_pending : this.streams.countEvents(this.name);
  }

  async delete(): Promise<void> {
    const { jetStream, queue } = this.streams;
    const remove = (): Promise<boolean> => jetStream.manager.consumers.delete(queue, this.#token);
    await jetStream.ask(remove).catch(allow(CONSUMER_NOT_FOUND));
  }

  #find(): Promise<ConsumerInfo | undefined> {
    const { jetStream, queue } = this.streams;
    return jetStream
      .ask(() => jetStream.manager.consumers.info(queue, this.#token))
      .catch(allow(CONSUMER_NOT_FOUND))
      .catch(allow(STREAM_NOT_FOUND));
  }

  async #create(limits: object): Promise<ConsumerInfo> {
    const { jetStream, queue } = this.streams;
    const add = (): Promise<ConsumerInfo> =>
      jetStream.manager.consumers.add(queue, {
        ...limits,
        durable_name: this.#token,
        filter_subject: this.streams.subjectFor(this.name),
        ack_policy: 'explicit',
        ack_wait: LEASE_TIME * NANOSECONDS_PER_MILLISECOND,
      });
    await this.streams.ensure();
    try {
      return await jetStream.ask(add);
    } catch (error) {
      // Another process may have come first.
      const found = await this.#find();
      if (!found) throw error;
      return found;
    }
  }

  async #lease(pulled: Pulled): Promise<Lease> {
    const lease = new Lease(this.streams, this.#token, pulled, () => {
      this.#leases.delete(lease);
      this.#changes.notify();
    });
    this.#leases.add(lease);
    if (lease.count > 1) await lease.readNote();
    return lease;
  }

  #heldBytes(): number {
    let bytes = 0;
    const now = performance.now();
    for (const lease of this.#leases) {
      if (now - lease.renewedAt > LEASE_TIME) this.#leases.delete(lease);
      else bytes += lease.bytes;
    }
    return bytes;
  }
}
