import { INQUIRER, REQUEST } from '@nestjs/core';
import type { Apollo, SubscriberBinder } from '../../core/index.js';
import { PORT, prototypesOf, type Handler } from '../../core/internal.js';
import { prototypeOf, type Provider } from './instances.js';

/** Warns of handlers that the module cannot bind, once for each. */
export class Unbound {
  readonly #provided = new Set<object>();
  readonly #warned = new Set<string>();

  constructor(
    private readonly bus: Apollo,
    private readonly binder: SubscriberBinder | undefined,
  ) {}

  /** Takes the class of a provider, and names its `@OnEvent` methods. */
  checkClass(prototype: object): void {
    if (this.#provided.has(prototype)) return;
    this.#provided.add(prototype);
    const received = this.#handlersOf(prototype).map(({ method }) => method);
    // Descriptors, so that no getter runs. An override hides its base's method.
    const chain = prototypesOf(Object.create(prototype) as object).reverse();
    const members = new Map(
      chain.flatMap((each) => Object.entries(Object.getOwnPropertyDescriptors(each))),
    );
    for (const [method, { value }] of members) {
      if (typeof value !== 'function' || received.includes(method)) continue;
      if (!Reflect.hasMetadata('EVENT_LISTENER_METADATA', value as object)) continue;
      const name = `${prototype.constructor.name}.${method}`;
      this.#warn(name, 'has @OnEvent, so the bus never calls it; use @Receive');
    }
  }

  /** Takes a second instance that Nest has made of a singleton. */
  checkCopy(copy: unknown): void {
    if (typeof copy !== 'object' || !copy || this.bus.isBound(copy)) return;
    const fault = 'is not bound on the copy that this Nest made for a lazy module; update Nest';
    for (const { name } of this.bus[PORT].classOf(copy).methods.flat()) this.#warn(name, fault);
  }

  /**
   * For a factory that runs for each request or consumer. Calling it to see what it makes could open
   * a connection, so we go by its text and token at first, and later by what it returns.
   */
  watchFactory(provider: Provider): void {
    if (provider.token === REQUEST || provider.token === INQUIRER) return;
    const factory = provider.metatype as (...args: unknown[]) => unknown;
    this.binder?.describe(({ prototype }) => {
      if (this.#mayMake(provider, prototype)) this.#checkProduct(provider, prototype);
    });
    const seen = new WeakSet<object>();
    provider.metatype = async (...args: unknown[]): Promise<unknown> => {
      const made = await factory(...args);
      const isOwn = typeof made === 'object' && made !== null && !args.includes(made);
      const prototype = isOwn && (Object.getPrototypeOf(made) as object | null);
      if (!prototype || seen.has(prototype) || this.bus.isBound(made)) return made;
      seen.add(prototype);
      try {
        this.#checkProduct(provider, prototype);
      } catch (staleBinder) {
        this.bus[PORT].report(staleBinder, 'ApolloModule', '');
      }
      return made;
    };
  }

  #mayMake({ metatype, token }: Provider, prototype: object): boolean {
    const { name } = prototype.constructor;
    const uses = [...String(metatype).matchAll(/(new\s+)?(?:[\w$]+\.)*([\w$]+)/g)].filter(
      ([, , word]) => word === name,
    );
    // It may well hand on the instance of another provider, which is bound.
    if (this.#provided.has(prototype)) return uses.some(([, isNew]) => isNew);
    const base = typeof token === 'function' && (token.prototype as object | undefined);
    return uses.length > 0 || (!!base && Object.prototype.isPrototypeOf.call(base, prototype));
  }

  #checkProduct(provider: Provider, prototype: object): void {
    const keyOf = ({ method, tags }: Handler): string => `${method} ${tags.join()}`;
    const promised = prototypeOf(provider);
    const bound = promised ? this.#handlersOf(promised).map(keyOf) : [];
    const [token, type] = [String(provider.name), prototype.constructor?.name];
    for (const handler of this.#handlersOf(prototype)) {
      if (bound.includes(keyOf(handler))) continue;
      const fault = `is not bound for "${token}", whose factory runs for each request or consumer`;
      const mend = `give the factory the token ${type}, and "${token}" useExisting: ${type}`;
      this.#warn(handler.name, `${fault}; ${mend}`);
    }
  }

  #handlersOf(prototype: object): Handler[] {
    return this.bus[PORT].classOf(Object.create(prototype) as object).methods.flat();
  }

  #warn(receiver: string, fault: string): void {
    const message = `apollo-rxbus: ${receiver} ${fault}`;
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.bus[PORT].warn({ code: 'nest-unbound', message, tag: '', receiver });
  }
}
