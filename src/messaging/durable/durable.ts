import type { Apollo } from '../../core/index.js';
import { check, PORT, type Tag } from '../../core/internal.js';
import { readSettings, type DurableOptions } from './options.js';
import { errorIn } from './progress.js';
import { Runner } from './runner.js';
import type { Store } from './store.js';

export interface NameStatus {
  readonly name: string;
  /** The events that are not done or parked, those under way included. */
  readonly waiting: number;
  readonly parked: number;
}

/** An event that ran out of attempts, or could not be read. */
export interface ParkedEvent {
  readonly name: string;
  readonly id: string;
  /** A string, or the class of a posted event. */
  readonly tag: Tag;
  /** As it was sent, before any schema; `undefined` if this process cannot read it. */
  readonly data: unknown;
  /** The name and message of the failure that parked it. */
  readonly error: Error;
}

/** A store that is open on a bus. Its methods cover the names of all processes. */
export interface OpenStore {
  /** One entry for each name, in the order of names. */
  status(): Promise<NameStatus[]>;
  /** The parked events of one name, or of all. */
  failed(name?: string): Promise<ParkedEvent[]>;
  /** Puts parked events back with new attempts, once however many call it. Gives their number. */
  replayFailed(name?: string): Promise<number>;
  /** Deletes a name that is no longer bound, with its events. */
  forget(name: string): Promise<void>;
  /** Waits up to 10 s for running handlers, then for writes. Later sends are refused. */
  close(): Promise<void>;
  /**
   * Takes no more events, while sends are still stored. Handlers that are running go on, and
   * `bus.drain()` waits for them. Harmless twice, and never rejects.
   * @internal
   */
  stopReading(): Promise<void>;
}

/**
 * Keeps the events of `tags` in a store, and calls the bus's durable handlers from there.
 * Resolves when the names that are bound so far are on record.
 *
 * @example
 * bus.on('order.placed', (order) => invoice(order), { durable: 'billing.invoice' });
 * const store = await durable(bus, postgresStore(url), { tags: 'order.*' });
 * await bus.sendAsync('order.placed', order, { transaction: client });
 */
export async function durable(
  bus: Apollo,
  store: Store,
  options: DurableOptions,
): Promise<OpenStore> {
  check(bus?.[PORT], 'bus', 'an Apollo');
  check('deliverStored' in bus[PORT], 'bus', 'from a release that has durable handlers');
  check(typeof store?.open === 'function', 'store', 'a store, such as memoryStore()');
  const runner = new Runner(bus, store, readSettings(options));
  await runner.opened;

  async function status(): Promise<NameStatus[]> {
    const names = await runner.connection().status();
    return names
      .map(({ name, waiting, parked }) => ({ name, waiting, parked }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  async function forEachName<Result>(
    only: string | undefined,
    action: (name: string) => Promise<Result>,
  ): Promise<Result[]> {
    const names = (await status()).map(({ name }) => name);
    if (only === undefined) return Promise.all(names.map(action));
    check(names.includes(only), `"${only}"`, `a durable name on record: ${names.join(', ')}`);
    return [await action(only)];
  }

  async function parkedOf(name: string): Promise<ParkedEvent[]> {
    const parked = await runner.connection().parked(name);
    return parked.map(({ text, note }) => {
      const { id, tag, data } = runner.format.describe(text);
      return { name, id, tag, data, error: errorIn(note) };
    });
  }

  return {
    status,
    failed: async (name) => (await forEachName(name, parkedOf)).flat(),
    async replayFailed(name) {
      const counts = await forEachName(name, (each) => runner.connection().replay(each));
      return counts.reduce((sum, count) => sum + count, 0);
    },
    async forget(name) {
      check(typeof name === 'string' && name, 'name', 'a durable name');
      await runner.forget(name);
    },
    close: () => runner.close(),
    stopReading: () => runner.stopReading(),
  };
}
