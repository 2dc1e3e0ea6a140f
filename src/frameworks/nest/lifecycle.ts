import type {
  OnApplicationBootstrap,
  OnApplicationShutdown,
  OnModuleDestroy,
  OnModuleInit,
  PipeTransform,
} from '@nestjs/common';
import type { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { Apollo } from '../../core/index.js';
import { PORT } from '../../core/internal.js';
import { Connections } from './connections.js';
import { HeldBus } from './held-bus.js';
import { isConstructed } from './instances.js';
import type { LazyLoads } from './lazy-loads.js';
import { holdSendsOf } from './lazy-sends.js';
import { modulesBehind, onConstructed } from './nest-hooks.js';
import type { ModuleSettings } from './options.js';
import { Providers } from './providers.js';

/** The longest that other modules' shutdown hooks wait. A handler may be waiting for one of them. */
const HEAD_START = 5000;

/** Binds an app's providers when it starts, and unbinds them when it stops. */
export class Lifecycle
  implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown
{
  /** Left out when a test has put a mock in its place. */
  readonly #bus: Apollo | undefined;
  readonly #modules: ModulesContainer;
  readonly #lazyLoads: LazyLoads;
  readonly #settings: ModuleSettings;
  readonly #connections: Connections | undefined;
  readonly #providers: Providers | undefined;
  #stage: 'constructing' | 'awaiting lazy modules' | 'bound' = 'constructing';
  #startsAtInit = false;
  /** Each shutdown hook is called twice: before all other modules' and after them. */
  #isPhaseOpen = false;

  constructor(
    bus: unknown,
    modules: ModulesContainer,
    lazyLoads: LazyLoads,
    settings: ModuleSettings,
  ) {
    this.#bus = bus instanceof Apollo ? bus : undefined;
    this.#modules = modules;
    this.#lazyLoads = lazyLoads;
    this.#settings = settings;
    this.#connections = this.#bus && settings.open && new Connections(this.#bus, settings.open);
    this.#providers = this.#bus && new Providers(this.#bus, modules, settings);
    lazyLoads.wrappers.push((load) => this.#loadLazily(load));
    // A test may have put a bus of its own in our place.
    if (settings.binder && !(bus instanceof HeldBus)) this.#bus?.init(settings.binder);
  }

  /** Gives the value for `APP_PIPE`. */
  startWhenConstructed(config: ApplicationConfig | undefined): PipeTransform {
    // A standalone app of Nest 9 has no config, but it always runs `onModuleInit`.
    this.#startsAtInit = !config;
    return onConstructed(config, () => this.#start());
  }

  #start(): void {
    if (this.#stage !== 'constructing') return;
    this.#stage = 'awaiting lazy modules';
    this.#lazyLoads.whenIdle(() => {
      this.#stage = 'bound';
      this.#providers?.bind(this.#modules.values());
      // Before the held events go, so that they are stored and bridged too.
      this.#connections?.open();
      if (this.#bus instanceof HeldBus) this.#bus.release();
    });
  }

  /** Tells `onWarning` that one of Nest's internals is not as expected. */
  warnOfNest(consequence: string): void {
    const message = `apollo-rxbus: with this version of Nest, ${consequence}; update apollo-rxbus`;
    this.#bus?.[PORT].warn({ code: 'nest-version', message, tag: '', receiver: 'ApolloModule' });
  }

  async onModuleInit(): Promise<void> {
    this.#startIfMissed();
    await this.#connections?.opened;
  }

  onApplicationBootstrap(): void {
    this.#connections?.startReading();
  }

  async onModuleDestroy(): Promise<void> {
    this.#startIfMissed();
    this.#isPhaseOpen = !this.#isPhaseOpen;
    if (!this.#isPhaseOpen) return;
    await this.#connections?.stopReading();
    await this.#giveHeadStart();
  }

  /** The HTTP server has closed by now, and its last requests may have sent more. */
  async onApplicationShutdown(): Promise<void> {
    this.#isPhaseOpen = !this.#isPhaseOpen;
    await (this.#isPhaseOpen ? this.#giveHeadStart() : this.#stop());
  }

  /** In case a later Nest no longer fires `onConstructed`. */
  #startIfMissed(): void {
    if (this.#stage !== 'constructing') return;
    if (!this.#startsAtInit) {
      this.warnOfNest('events wait for init(), which a test must call after compile()');
    }
    this.#start();
  }

  #loadLazily(load: () => Promise<ModuleRef>): Promise<ModuleRef> {
    // A module that a constructor loads lazily may import some that are not constructed yet.
    if (this.#stage !== 'bound' || !this.#bus) return load();
    return holdSendsOf(this.#bus, async () => {
      const loaded = await load();
      this.#bindLazy(loaded);
      return loaded;
    });
  }

  #bindLazy(loaded: ModuleRef): void {
    const modules = [...modulesBehind(loaded, this.#modules)];
    if (modules.length === 0) {
      this.warnOfNest('a lazy module is not bound, so call bus.bind(this) in its subscribers');
    }
    // Before 12, a second load of a module ends while the first still constructs it.
    // The load that constructs a module binds it.
    this.#providers?.bind(this.#lazyLoads.isIdle ? modules : modules.filter(isConstructed));
  }

  /** Lets handlers finish before what they use is closed. `#stop` reports those that do not. */
  async #giveHeadStart(): Promise<void> {
    const timeout = Math.min(HEAD_START, this.#settings.drainTimeout);
    await this.#bus?.drain({ timeout }).catch(() => {});
  }

  async #stop(): Promise<void> {
    const bus = this.#bus;
    if (!bus) return;
    await bus
      .drain({ timeout: this.#settings.drainTimeout })
      .catch((error) => bus[PORT].report(error, 'ApolloModule', ''));
    await this.#connections?.close();
    bus.reset();
    this.#connections?.refuseSends();
  }
}
