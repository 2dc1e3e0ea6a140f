import type { OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { Apollo } from '../apollo.js';
import { PORT } from '../port.js';
import { HeldBus } from './held-bus.js';
import type { ModuleSettings } from './options.js';
import { bindModule, type NestModule } from './providers.js';

/** The longest that other modules' shutdown hooks wait. A handler may be waiting for one of them. */
const HEAD_START = 5000;

/** Binds an app's providers when it starts, and unbinds them when it stops. */
export class Lifecycle implements OnModuleInit, OnApplicationShutdown {
  /** Left out when a test has put a mock in its place. */
  readonly #bus: Apollo | undefined;
  readonly #modules: ModulesContainer;
  readonly #settings: ModuleSettings;
  readonly #bound = new WeakSet<NestModule>();
  #hasStarted = false;

  constructor(bus: unknown, modules: ModulesContainer, settings: ModuleSettings) {
    this.#bus = bus instanceof Apollo ? bus : undefined;
    this.#modules = modules;
    this.#settings = settings;
    // A test may have put a bus of its own in our place.
    if (settings.binder && !(bus instanceof HeldBus)) this.#bus?.init(settings.binder);
  }

  start(): void {
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    this.bind(this.#modules.values());
    if (this.#bus instanceof HeldBus) this.#bus.release();
  }

  bind(modules: Iterable<NestModule>): void {
    // A module that a constructor loads lazily may import some that are not constructed yet.
    if (!this.#hasStarted) return;
    for (const module of modules) {
      if (!this.#bus || this.#bound.has(module)) continue;
      this.#bound.add(module);
      bindModule(this.#bus, module, this.#settings);
    }
  }

  /** Lets handlers finish before what they use is closed. The last drain reports those that do not. */
  async giveHeadStart(): Promise<void> {
    const timeout = Math.min(HEAD_START, this.#settings.drainTimeout);
    await this.#bus?.drain({ timeout }).catch(() => {});
  }

  /** In case `onConstructed` has not fired. */
  onModuleInit(): void {
    this.start();
  }

  /** Global modules shut down last, so this also waits for what the others send as they do. */
  async onApplicationShutdown(): Promise<void> {
    const bus = this.#bus;
    if (!bus) return;
    // A rejection would keep the remaining modules from shutting down.
    await bus
      .drain({ timeout: this.#settings.drainTimeout })
      .catch((error) => bus[PORT].report(error, 'ApolloModule', ''));
    bus.reset();
  }
}
