import type { Receiver } from '../../core/internal.js';
import { Changes } from '../bridge/waiting.js';
import type { ReaderContext } from './context.js';
import { Reader } from './reader.js';
import { Subscription } from './subscription.js';
import { overlap } from './tags.js';

/** The durable names that are bound on a bus, each with its reader. */
export class Names {
  readonly #readers = new Map<string, Reader>();
  readonly #pending = new Set<Subscription>();
  readonly #changes = new Changes();
  #isStopped = false;

  constructor(private readonly context: ReaderContext) {}

  isBound(name: string): boolean {
    return !!this.#readers.get(name)?.subscription.isBound;
  }

  /** Those that want this tag, and were first recorded after this time. */
  newerThan(time: number, tag: string): string[] {
    return [...this.#readers]
      .filter(([, { subscription }]) => subscription.hasMissed(time, tag))
      .map(([name]) => name);
  }

  /** Those whose handlers are at work. */
  busy(): string[] {
    return [...this.#readers].filter(([, reader]) => !reader.isIdle).map(([name]) => name);
  }

  /** Follows the bus's durable receivers. Rejects if the store cannot be told. */
  async follow(receivers: Receiver[]): Promise<void> {
    if (this.#isStopped) return;
    const { tags } = this.context.settings.wire;
    const byName = new Map([...this.#readers.keys()].map((name) => [name, [] as Receiver[]]));
    for (const receiver of receivers) {
      const name = receiver.handler.options.durable!;
      if (!receiver.handler.tags.some((tag) => tags.some((kept) => overlap(tag, kept)))) continue;
      byName.set(name, [...(byName.get(name) ?? []), receiver]);
    }
    await Promise.all([...byName].map(([name, bound]) => this.#bind(name, bound)));
  }

  /** Resolves to whether all bound names were on record within `limit` milliseconds. */
  whenRecorded(limit: number): Promise<boolean> {
    return this.#changes.until(() => this.#pending.size === 0, limit);
  }

  /** Renews claims and leases, and tries again what could not be recorded. */
  renew(): void {
    for (const reader of this.#readers.values()) {
      const { isBound, isPending } = reader.subscription;
      reader.renew().catch(this.context.report);
      if (isBound || isPending) this.#record(reader).catch(this.context.report);
    }
  }

  /** Takes no more events. Resolves once the store knows. */
  async stop(): Promise<void> {
    const released = this.follow([]);
    this.#isStopped = true;
    await released.catch(this.context.report);
  }

  async whenIdle(limit?: number): Promise<void> {
    await Promise.all([...this.#readers.values()].map((reader) => reader.whenIdle(limit)));
  }

  async #bind(name: string, receivers: Receiver[]): Promise<void> {
    const reader =
      this.#readers.get(name) ?? new Reader(new Subscription(name, this.context), this.context);
    this.#readers.set(name, reader);
    if (!reader.subscription.setReceivers(receivers)) return;
    if (reader.subscription.isPending) this.#pending.add(reader.subscription);
    reader.review();
    const closeCall = this.context.port.openCall(name);
    await this.#record(reader).finally(closeCall);
  }

  async #record(reader: Reader): Promise<void> {
    await reader.subscription.record();
    if (!reader.subscription.isPending) this.#pending.delete(reader.subscription);
    this.#changes.notify();
    reader.review();
  }
}
