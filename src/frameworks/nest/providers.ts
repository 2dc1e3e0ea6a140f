import type { ContextId, ModulesContainer } from '@nestjs/core';
import type { Apollo, BusEvent, SubscriptionBinder } from '../../core/index.js';
import { PORT, type Handler } from '../../core/internal.js';
import { Enhancers } from './enhancers.js';
import {
  contextFor,
  lastingInstancesOf,
  prototypeOf,
  providersOf,
  resolve,
  type NestModule,
  type Provider,
} from './instances.js';
import type { ModuleSettings } from './options.js';
import { Unbound } from './unbound.js';

/** Binds the providers and controllers of one app. */
export class Providers {
  readonly #unbound: Unbound;
  /** The providers that each module had when it was bound. */
  readonly #known = new WeakMap<NestModule, Provider[]>();
  readonly #transients = new Set<Provider>();
  readonly #boundInstances = new WeakSet<object>();
  /** Of the providers whose handlers get a new instance for each call. */
  readonly #standIns = new Map<Provider, SubscriptionBinder>();
  readonly #warned = new Set<string>();

  constructor(
    private readonly bus: Apollo,
    private readonly modules: ModulesContainer,
    private readonly settings: ModuleSettings,
  ) {
    this.#unbound = new Unbound(bus, settings.binder);
  }

  /** Takes modules whose singletons have been constructed. */
  bind(modules: Iterable<NestModule>): void {
    const all = [...modules];
    if (all.every((module) => this.#known.has(module))) return;
    const factories: Provider[] = [];
    for (const module of all) {
      const known = this.#known.get(module);
      if (known) {
        this.#takeCopies(module, known);
        continue;
      }
      this.#known.set(module, providersOf(module));
      for (const provider of providersOf(module)) {
        if (provider.isTransient) this.#transients.add(provider);
        if (this.#bindLasting(provider)) continue;
        this.#bindForEachCall(provider);
        if (provider.inject) factories.push(provider);
      }
    }
    // The new singletons may hold transients of the modules before them.
    for (const provider of this.#transients) this.#bindLasting(provider);
    for (const provider of factories) this.#unbound.watchFactory(provider);
  }

  /** Up to 11.0, Nest makes a module's providers anew when a lazy one imports it. */
  #takeCopies(module: NestModule, known: Provider[]): void {
    for (const copy of providersOf(module).filter((each) => !known.includes(each))) {
      if (!copy.isTransient) {
        // To bind a singleton's copy would run its handlers twice.
        for (const each of lastingInstancesOf(copy, this.modules)) this.#unbound.checkCopy(each);
      } else if (this.#bindLasting(copy)) {
        const first = known.find(({ token }) => token === copy.token);
        if (first) this.#standIns.get(first)?.unbind();
      }
    }
  }

  /** Says whether the provider has instances that last. */
  #bindLasting(provider: Provider): boolean {
    const instances = lastingInstancesOf(provider, this.modules);
    if (instances.length === 0) return false;
    this.#standIns.get(provider)?.unbind();
    for (const instance of instances) {
      if (typeof instance !== 'object' || !instance || this.#boundInstances.has(instance)) continue;
      this.#boundInstances.add(instance);
      if (this.#inspect(instance)) this.#bindEnhanced(instance, provider, true);
      else this.bus.bind(instance);
    }
    return true;
  }

  #bindForEachCall(provider: Provider): void {
    const prototype = prototypeOf(provider);
    if (!prototype) return;
    const standIn = Object.create(prototype) as object;
    const create = (event: BusEvent): unknown => resolve(provider, this.#scope(event, provider));
    const binder = this.#inspect(standIn)
      ? this.#bindEnhanced(standIn, provider, false)
      : this.bus[PORT].bindEach(prototype, create);
    this.#standIns.set(provider, binder);
  }

  /** Warns of what binding would ignore, and says whether there are enhancers to apply. */
  #inspect(target: object): boolean {
    const prototype = Object.getPrototypeOf(target) as object | null;
    if (!prototype) return false;
    const handlers = this.bus[PORT].classOf(target).methods.flat();
    this.#unbound.checkClass(prototype);
    if (this.settings.enhancers === false) return false;
    for (const { name, method } of handlers) {
      const { decorators } = new Enhancers(prototype, method!);
      if (decorators.length === 0 || this.#warned.has(name)) continue;
      if (this.settings.enhancers && !this.bus.isBound(target)) return true;
      this.#warnOfIgnored(name, decorators);
    }
    return false;
  }

  #warnOfIgnored(receiver: string, decorators: string[]): void {
    this.#warned.add(receiver);
    const mend = this.settings.enhancers
      ? 'remove its own call of bind(), so that ApolloModule binds it'
      : "set ApolloModule's option enhancers to true, or to false if that is as you want it";
    const message = `apollo-rxbus: ${receiver} runs without its @${decorators.join(', @')}; ${mend}`;
    this.bus[PORT].warn({ code: 'nest-enhancers', message, tag: '', receiver });
  }

  #bindEnhanced(target: object, provider: Provider, isLasting: boolean): SubscriptionBinder {
    const enhance = (handler: Handler): Handler => {
      const enhancers = new Enhancers(Object.getPrototypeOf(target) as object, handler.method!);
      if (isLasting && enhancers.decorators.length === 0) return handler;
      const around =
        (call: Handler['call']): Handler['call'] =>
        async (_target, _data, event) => {
          const contextId = this.#scope(event, provider);
          const instance = isLasting ? target : await resolve(provider, contextId);
          const handle = (data: unknown): unknown => call(instance as never, data as never, event);
          return enhancers.run(instance, event, handle, provider.host!, contextId);
        };
      const [call, callUnfiltered] = [around(handler.call), around(handler.callUnfiltered)];
      return { ...handler, takesEvent: true, call, callUnfiltered };
    };
    const { methods, extensions } = this.bus[PORT].classOf(target);
    return this.bus[PORT].bindAs(target, {
      methods: methods.map((handlers) => handlers.map(enhance)),
      extensions: isLasting ? extensions : [],
    });
  }

  #scope({ data }: BusEvent, provider: Provider): ContextId {
    return contextFor(data, provider, this.settings.inheritRequestContextId);
  }
}
