import { Subscription } from 'rxjs';
import type { SubscriptionBinder } from '../../core/index.js';
import type { FactoryDefinition } from './definition.js';

/** A key that only `register` gave, and that `has` or `keys` has vouched for. */
type RegisteredKey = string & { readonly '~registered': true };

type KeyOf<Classes> = (keyof Classes & string) | RegisteredKey;

type ArgsOf<Definition> = Definition extends FactoryDefinition<unknown, infer Args> ? Args : never;

type ProductOf<Definition> =
  Definition extends FactoryDefinition<infer Product, never> ? Product : never;

type Made<Definition, Classes, Key> = Key extends keyof Classes
  ? Classes[Key] extends new (...args: never) => infer Instance
    ? Instance
    : never
  : ProductOf<Definition>;

/** Makes objects by key. `Eager` and `Lazy` give the class of each key. */
export interface Factory<Definition, Eager, Lazy> {
  /**
   * Throws for an unknown key, and for a lazy one.
   *
   * @example
   * const codec = codecs.create('json', true);
   */
  create<Key extends KeyOf<Eager>>(
    key: Key,
    ...args: ArgsOf<Definition>
  ): Made<Definition, Eager, Key>;
  /**
   * Takes any key, and first imports the class of a lazy one.
   *
   * @example
   * const codec = await codecs.load('yaml', true);
   */
  load<Key extends KeyOf<Eager & Lazy>>(
    key: Key,
    ...args: ArgsOf<Definition>
  ): Promise<Made<Definition, Eager & Lazy, Key>>;
  /**
   * Whether some text is a key. If so, `load` takes it.
   *
   * @example
   * if (codecs.has(format)) await codecs.load(format, true);
   */
  has(text: string): text is KeyOf<Eager & Lazy>;
  /**
   * Every key, lazy and registered ones included.
   *
   * @example
   * console.log(`Formats: ${codecs.keys().join(', ')}`);
   */
  keys(): KeyOf<Eager & Lazy>[];
  /**
   * Adds a key, or stands in for its class, until the binder is unbound.
   *
   * @example
   * const binder = codecs.register('json', () => new FakeCodec());
   */
  register(
    key: string,
    create: (...args: ArgsOf<Definition>) => ProductOf<Definition>,
  ): SubscriptionBinder;
}

type Class = new (...args: never) => unknown;

/**
 * One `@Provide`, as generated code writes it; files of earlier releases must keep working.
 * `type` is a function because a provider may import the generated file in its turn.
 */
type Provider = { readonly keys: readonly string[]; readonly shared?: boolean } & (
  { readonly type: () => Class } | { readonly load: () => Promise<Class> }
);

type Make = (...args: unknown[]) => unknown;

/** One way to make the objects of a key. */
interface Maker {
  readonly isShared: boolean;
  /** Missing until `load` has imported a lazy class. */
  make?: Make;
  readonly load?: () => Promise<Class>;
}

/**
 * For `factories.generated.ts`.
 *
 * @example
 * // Your own code imports the factory that the generated file has made with this.
 * import { codecs } from './factories.generated.js';
 */
export function createFactory<Definition, Eager, Lazy>(
  name: string,
  providers: readonly Provider[],
): Factory<Definition, Eager, Lazy> {
  /** The last of a key's makers counts. */
  const makers = new Map<string, readonly Maker[]>();
  for (const provider of providers) {
    const isShared = !!provider.shared;
    const maker: Maker =
      'load' in provider
        ? { isShared, load: provider.load }
        : { isShared, make: makeWith(provider.type, isShared) };
    for (const key of provider.keys) makers.set(key, [maker]);
  }

  function makeWith(typeOf: () => Class, isShared: boolean): Make {
    const make: Make = (...args) => new (typeOf())(...(args as never));
    return isShared ? once(make, name) : make;
  }

  function makerOf(key: string): Maker {
    const maker = makers.get(key)?.at(-1);
    if (maker) return maker;
    const known = [...makers.keys()].map(describe).join(', ');
    const keys = known ? `its keys are ${known}` : 'it has none';
    throw new Error(`apollo-rxbus: the factory ${name} has no key ${describe(key)}; ${keys}`);
  }

  const factory = {
    create(key: string, ...args: unknown[]): unknown {
      const maker = makerOf(key);
      // Even once it has loaded, so that a call does not work or fail by what came before it.
      if (maker.load) {
        throw new Error(`apollo-rxbus: the key ${describe(key)} of ${name} is lazy; use load()`);
      }
      return maker.make!(...args);
    },
    async load(key: string, ...args: unknown[]): Promise<unknown> {
      const maker = makerOf(key);
      if (!maker.make) {
        const type = await maker.load!();
        maker.make ??= makeWith(() => type, maker.isShared);
      }
      return maker.make(...args);
    },
    has: (text: string): boolean => makers.has(text),
    keys: (): string[] => [...makers.keys()],
    register(key: string, create: Make): SubscriptionBinder {
      if (typeof key !== 'string' || !key || typeof create !== 'function') {
        throw new TypeError('apollo-rxbus: register takes a key that is not empty, and a function');
      }
      const before = makers.get(key) ?? [];
      const isShared = !!before[0]?.isShared;
      const maker = { isShared, make: isShared ? once(create, name) : create };
      makers.set(key, [...before, maker]);
      return binderOf(() => {
        const rest = makers.get(key)!.filter((each) => each !== maker);
        if (rest.length) makers.set(key, rest);
        else makers.delete(key);
      });
    },
  };
  return factory as unknown as Factory<Definition, Eager, Lazy>;
}

/** Keeps the first instance. A failure is not kept. */
function once(make: Make, factory: string): Make {
  let made: { readonly instance: unknown } | undefined;
  let isMaking = false;
  return (...args) => {
    if (made) return made.instance;
    if (isMaking) {
      throw new Error(
        `apollo-rxbus: a shared provider of ${factory} is asked for while it is being made; ask for it later than in a constructor`,
      );
    }
    isMaking = true;
    try {
      made = { instance: make(...args) };
      return made.instance;
    } finally {
      isMaking = false;
    }
  };
}

function binderOf(teardown: () => void): SubscriptionBinder {
  const subscription = new Subscription(teardown);
  const unbind = (): void => subscription.unsubscribe();
  const dispose: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
  return Object.assign(subscription, { unbind, [dispose]: unbind });
}

function describe(key: unknown): string {
  return typeof key === 'string' ? JSON.stringify(key) : String(key);
}
