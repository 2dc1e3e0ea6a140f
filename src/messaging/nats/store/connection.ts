import type {
  Claim,
  Delivery,
  OutgoingEvent,
  StoreConnection,
  StoredName,
} from '../../durable/store.js';
import { isRefusal } from '../jetstream-errors.js';
import { Consumer } from './consumer.js';
import type { Lease } from './lease.js';
import { isLive, type Registry } from './registry.js';
import { tokenOf, type Streams } from './streams.js';
import { Writer, type Copy } from './writer.js';

const REPLAY_TRIES = 10;

/** A JetStream consumer for each name. */
export class NatsStoreConnection implements StoreConnection {
  readonly #writer: Writer;
  readonly #consumers = new Map<string, Consumer>();

  constructor(
    readonly id: string,
    private readonly streams: Streams,
    private readonly registry: Registry,
  ) {
    this.#writer = new Writer(streams, registry);
  }

  write(event: OutgoingEvent): Promise<void> {
    return this.#writer.write(event);
  }

  async claim(name: string, claim: Claim): Promise<string[]> {
    const claims = await this.registry.claim(name, claim);
    await this.#consumerOf(name).ensure(claims.some(({ isOrdered }) => isOrdered));
    return claims.flatMap(({ tags }) => tags);
  }

  recordedAt(name: string): Promise<number> {
    return Promise.resolve(this.#consumerOf(name).createdAt);
  }

  async release(name: string): Promise<void> {
    await Promise.all([this.#consumerOf(name).stop(), this.registry.release(name)]);
  }

  take(name: string, max: number, signal: AbortSignal): Promise<Delivery[]> {
    return this.#consumerOf(name).take(max, signal);
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- A failure must be a rejection.
  async renew(_name: string, deliveries: Delivery[]): Promise<void> {
    for (const lease of deliveries as Lease[]) lease.renew();
  }

  async status(): Promise<StoredName[]> {
    const { claims } = await this.registry.read();
    const statusOf = async (name: string): Promise<StoredName> => ({
      name,
      // In this order, an event that is being parked is counted at least once.
      waiting: await this.#consumerOf(name).countWaiting(),
      parked: (await this.#parkedKeys(name)).length,
      isRead: claims.some((claim) => claim.name === name && isLive(claim, Date.now())),
    });
    return Promise.all([...new Set(claims.map(({ name }) => name))].map(statusOf));
  }

  async parked(name: string): Promise<Pick<Delivery, 'text' | 'note'>[]> {
    const { streams } = this;
    const found = [];
    for (const key of await this.#parkedKeys(name)) {
      const [note, event] = await Promise.all(
        [`note.${key}`, `parked.${key}`].map((it) => streams.get(it)),
      );
      if (event) found.push({ text: event.string(), note: note?.string() });
    }
    return found;
  }

  async replay(name: string): Promise<number> {
    const subject = this.streams.subjectFor(name);
    let count = 0;
    for (const key of await this.#parkedKeys(name)) {
      const event = await this.streams.get(`parked.${key}`);
      if (!event) continue;
      // Every process makes the same id, so the stream takes only the first.
      const id = `replay:${key}`;
      if (await this.#putBack({ subject, text: event.string(), id })) count++;
      await this.streams.remove(`parked.${key}`);
      await this.streams.remove(`note.${key}`);
    }
    return count;
  }

  /** The record goes last, so that a call which fails halfway leaves a name that can be seen. */
  async forget(name: string): Promise<void> {
    await this.#consumerOf(name).delete();
    await this.streams.remove(`*.${tokenOf(name)}.*`);
    await this.streams.removeEvents(name);
    await this.registry.forget(name);
    // What was written meanwhile.
    await this.streams.removeEvents(name);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#consumers.values()].map((consumer) => consumer.stop()));
    await this.streams.context.finish();
  }

  /** A cluster gives no clear answer while another replay's copy is on its way. */
  async #putBack(copy: Copy): Promise<boolean> {
    const { period } = this.streams.context;
    for (let tries = 1; ; tries++) {
      try {
        return await period.during(this.#writer.publish(copy));
      } catch (error) {
        if (tries === REPLAY_TRIES || isRefusal(error)) throw error;
        await period.pause();
      }
    }
  }

  /** `<token>.<sequence>-<time>` of each, oldest first. */
  async #parkedKeys(name: string): Promise<string[]> {
    const keys = await this.streams.keys(`parked.${tokenOf(name)}.*`);
    const sequenceOf = (key: string): number => parseInt(key.split('.')[1]!);
    return keys
      .map((key) => key.slice('parked.'.length))
      .sort((a, b) => sequenceOf(a) - sequenceOf(b));
  }

  #consumerOf(name: string): Consumer {
    const consumer = this.#consumers.get(name) ?? new Consumer(this.streams, name);
    this.#consumers.set(name, consumer);
    return consumer;
  }
}
