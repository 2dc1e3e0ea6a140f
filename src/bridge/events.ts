import type { BridgePort } from '../port-of.js';
import type { BusEvent, Tag } from '../event.js';
import { deliver } from './link/deliver.js';
import type { Acknowledge, Link } from './link/link.js';
import { SeenEvents } from './seen-events.js';
import type { EventMessage } from './wire/message.js';

/** The note that an incoming event carries across the bus. */
interface Origin {
  readonly link: Link;
  readonly message: EventMessage;
  /** As it was sent, before any schema. */
  readonly value: unknown;
}

/** An event with what the bus adds for bridges. */
interface CarriedEvent extends BusEvent {
  readonly origin?: Origin;
  /** Whether `sendAsync` waits for it. */
  readonly awaited?: boolean;
}

/** Sends plain events, takes them in once each, and relays them between links. */
export class Events {
  readonly #seen = new SeenEvents();
  /** The payloads to report if the transport fails to take them, for sends that nobody awaits. */
  readonly #untaken = new Map<Promise<void>, unknown[]>();
  #seq = 0;
  #latest: BusEvent | undefined;

  constructor(
    private readonly node: string,
    private readonly port: BridgePort,
    private readonly links: ReadonlyMap<Link, unknown>,
  ) {}

  send(link: Link, event: CarriedEvent): void | Promise<void> {
    if (event.sticky) return;
    if (event.remote) return this.#relay(link, event);
    const { tag, data, awaited } = event;
    const seq = this.#number(event);
    const message = { kind: 'event', from: this.node, tag: link.tags.nameOf(tag), seq } as const;
    const taken = link.send(tag, message, data, 'event');
    if (!taken || awaited) return taken;
    // The bus would hold a promise and the whole event for each; a burst can share one promise.
    (this.#untaken.get(taken) ?? this.#watch(link, tag, taken)).push(data);
  }

  receive(link: Link, message: EventMessage, acknowledge?: Acknowledge): void | Promise<void> {
    const tag = link.tags.admit(message.tag);
    if (!tag || message.via?.includes(this.node)) return;
    const value = link.codec.read(message);
    return link.schemas.check(tag, value, (data) => {
      if (!this.links.has(link) || this.#isRepeat(message, !!acknowledge)) return;
      const origin: Origin = { link, message, value };
      const handled = deliver(this.port, tag, data, false, origin, acknowledge);
      // After a failure the transport brings it again, and that is no repeat.
      handled?.catch(() => this.#seen.forget(message));
    });
  }

  #watch(link: Link, tag: Tag, taken: Promise<void>): unknown[] {
    const payloads: unknown[] = [];
    const forget = (): void => void this.#untaken.delete(taken);
    this.#untaken.set(taken, payloads);
    taken.then(forget, (error) => {
      forget();
      for (const data of payloads) link.report(error, tag, data);
    });
    return payloads;
  }

  /** An event has one number on all links, which see it one straight after the other. */
  #number(event: BusEvent): number {
    if (event === this.#latest) return this.#seq;
    // Let go of soon, so that the last payload can be collected.
    if (!this.#latest) queueMicrotask(() => (this.#latest = undefined));
    this.#latest = event;
    return ++this.#seq;
  }

  #isRepeat(message: EventMessage, acknowledged: boolean): boolean {
    const advances = this.#seen.advances(message);
    // An acknowledged event may rightly come late, so it is dropped only if it is a certain repeat.
    if (acknowledged) return !this.#seen.note(message);
    return !advances || (this.links.size > 1 && !this.#seen.note(message));
  }

  #relay(link: Link, event: CarriedEvent): void | Promise<void> {
    const origin = event.origin!;
    if (origin.link === link) return;
    const { tag } = event;
    const { from, seq, via = [] } = origin.message;
    // Reported here: as a handler's failure it would have an acknowledged event delivered again.
    const report = (error: unknown): void => link.report(error, tag, event.data, origin);
    try {
      const name = link.tags.nameOf(tag);
      const message: EventMessage = {
        kind: 'event',
        from,
        tag: name,
        seq,
        via: [...via, this.node],
      };
      return link.send(tag, message, origin.value, 'event')?.catch(report);
    } catch (error) {
      report(error);
    }
  }
}
