import type { Apollo } from 'apollo-rxbus';
import { bridge, type BridgeOptions } from 'apollo-rxbus/bridge';
import { durable, type DurableOptions, type OpenStore, type Store } from 'apollo-rxbus/durable';
import { test, vi } from 'vitest';
import type * as source from '../../../src/messaging/durable/store.js';
import { portPair } from '../../bridge/support.js';
import { setUp } from '../../support/bus.js';

export interface Transaction {
  /** What a sender gives as `transaction`. */
  readonly handle: unknown;
  commit(): Promise<unknown>;
  rollBack(): Promise<unknown>;
}

/** One store, empty at first. */
export interface Place {
  /** As a process of its own would make it. */
  store(): Store;
  /** Left out if the store cannot join a transaction. */
  begin?(): Promise<Transaction>;
}

/** Makes a place that no other test uses. Tests run at the same time. */
export type Engine = (onFinished: (cleanUp: () => unknown) => void) => Place | Promise<Place>;

/** Long enough for a lease to run out twice on a busy machine. */
export function eventually(assertion: () => unknown) {
  return vi.waitFor(assertion, { timeout: 90_000, interval: 10 });
}

export const QUICK = { attempts: 3, delay: () => 5 };

export const messagesOf = (errors: { error: any }[]) =>
  errors.flatMap(({ error }) => error.errors ?? error).map(({ message }) => message as string);

/** The message of the one failure for which `sendAsync` rejects. */
export async function refusalOf(sent: Promise<unknown>) {
  const error = await sent.then(
    () => new Error('it was not refused'),
    (error) => error,
  );
  return messagesOf([{ error }]).join('\n');
}

/** Resolves once nothing waits for any name, so that all handlers have had what they will get. */
export function allDone(store: OpenStore) {
  return eventually(async () => {
    const waiting = (await store.status()).filter(({ waiting }) => waiting > 0);
    if (waiting.length) throw new Error(`still waiting: ${JSON.stringify(waiting)}`);
  });
}

/** A store whose process can die: from then on, nothing that it does reaches the engine. */
function mortal(given: Store) {
  const store = given;
  const death = new AbortController();
  let connection: source.StoreConnection;
  const guarded = <Target extends object>(target: Target, changes: object = {}): Target =>
    new Proxy(target, {
      get(_, key) {
        const member = changes[key] ?? target[key];
        if (typeof member !== 'function') return member;
        return (...args) =>
          death.signal.aborted ? new Promise(() => {}) : member.apply(target, args);
      },
    });
  async function take(name: string, max: number, signal: AbortSignal) {
    const deliveries = await connection.take(name, max, AbortSignal.any([signal, death.signal]));
    return death.signal.aborted ? new Promise(() => {}) : deliveries.map((each) => guarded(each));
  }
  return {
    store: {
      name: store.name,
      findTransaction: store.findTransaction?.bind(store),
      open: async (host) => guarded((connection = await store.open(host)), { take }),
    },
    isDead: () => death.signal.aborted,
    die() {
      death.abort();
      return connection.close();
    },
  };
}

async function createWorld(engine: Engine, onFinished: (cleanUp: () => unknown) => void) {
  const place = await engine(onFinished);

  /** A bus, as if in a process of its own. */
  function start(home = place) {
    const { bus, errors, warnings } = setUp();
    let life: ReturnType<typeof mortal>;
    return {
      bus,
      errors,
      warnings,
      /** Binds a durable handler, and gives the list of the payloads that it has got. */
      handle: (name: string, tags: any = 'order.placed', options = {}) => {
        const got: any[] = [];
        bus.on(tags, (data) => void got.push(data), { durable: name, ...options });
        return got;
      },
      open: async (options: Partial<DurableOptions> = {}, where = home) => {
        const own = (life = mortal(where.store()));
        const store = await durable(bus, own.store, { tags: 'order.*', retry: QUICK, ...options });
        onFinished(() => own.isDead() || store.close());
        return store;
      },
      /** Gives a promise that never settles, for the handler that was running. */
      die: () => life.die().then(() => new Promise<never>(() => {})),
      isDead: () => life.isDead(),
    };
  }

  async function connect(near: { bus: Apollo }, far: { bus: Apollo }, more = {}) {
    const nodes = [near, far];
    const options: BridgeOptions = { tags: 'order.*', ...more };
    for (const [at, port] of portPair().entries()) {
      const link = await bridge(nodes[at]!.bus, port, options);
      onFinished(() => link.close());
    }
  }

  return { place, start, connect, anotherPlace: async () => engine(onFinished) };
}

export type World = Awaited<ReturnType<typeof createWorld>>;
export type Node = ReturnType<World['start']>;

export function ruleOn(engine: Engine) {
  return (name: string, body: (world: World) => Promise<unknown>) =>
    test.concurrent(name, { timeout: 200_000 }, async ({ onTestFinished }) => {
      const cleanUps: (() => unknown)[] = [];
      onTestFinished(async () => {
        for (const cleanUp of cleanUps.reverse()) await cleanUp();
      });
      await body(await createWorld(engine, (cleanUp) => cleanUps.push(cleanUp)));
    });
}

export type Rule = ReturnType<typeof ruleOn>;
