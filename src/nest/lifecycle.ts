import type { OnApplicationShutdown, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { Apollo } from '../apollo.js';
import { PORT } from '../port.js';
import { HeldBus } from './held-bus.js';
import type { ModuleSettings } from './options.js';
import { bindModule, type NestModule } from './providers.js';

/** The longest that other modules' shutdown hooks wait. A handler may be waiting for one of them. */
const HEAD_START = 5000;

/** Binds an app's providers when it starts, and unbinds them when it stops. */
export class Lifecycle implements OnModuleInit, OnModuleDestroy, OnApplicationShutdown {
  /** Left out when a test has put a mock in its place. */
  readonly #bus: Apollo | undefined;
  readonly #modules: ModulesContainer;
  readonly #settings: ModuleSettings;
  readonly #bound = new WeakSet<NestModule>();
  #hasStarted = false;
  /** Each shutdown hook is called twice: before all other modules' and after them. */
  #isPhaseOpen = false;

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

  /** In case a later Nest no longer fires `onConstructed`. */
  onModuleInit(): void {
    this.start();
  }

  async onModuleDestroy(): Promise<void> {
    this.#isPhaseOpen = !this.#isPhaseOpen;
    if (this.#isPhaseOpen) await this.#giveHeadStart();
  }

  /** The HTTP server has closed by now, and its last requests may have sent more. */
  async onApplicationShutdown(): Promise<void> {
    this.#isPhaseOpen = !this.#isPhaseOpen;
    await (this.#isPhaseOpen ? this.#giveHeadStart() : this.#stop());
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
    bus.reset();
  }
}
