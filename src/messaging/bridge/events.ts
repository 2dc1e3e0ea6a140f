import type { BusEvent } from '../../core/index.js';
import type { BridgePort, Carried, CarriedEvent, Tag } from '../../core/internal.js';
import type { MessageOutcome, Receipt, Source } from './durable-host.js';
import { deliverAndWait } from './link/deliver.js';
import type { Link } from './link/link.js';
import type { Receivers } from './receivers.js';
import { SeenEvents } from './seen-events.js';
import { carriedOf, identityIn, identityOf } from './wire/identity.js';
import type { EventMessage } from './wire/message.js';

/** The note that an incoming event carries across the bus. */
interface Origin {
  readonly link: Link;
  readonly message: EventMessage;
  /** As it was sent, before any schema. */
  readonly value: unknown;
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
    private readonly receivers: Receivers,
  ) {}

  send(link: Link, event: CarriedEvent): void | Promise<void> {
    if (event.sticky) return;
    if (event.remote) return this.#relay(link, event);
    const { tag, data, awaited } = event;
    const seq = this.#number(event);
    const { eventId, headers } = identityOf(event);
    const name = link.tags.nameOf(tag);
    const message = { kind: 'event', from: this.node, tag: name, seq, eventId, headers } as const;
    const { ownEvents } = link.transport;
    const comesBack = ownEvents === 'stream';
    const isUnhandled = comesBack || (ownEvents === 'inline' && !this.receivers.has(link, tag));
    const taken = link.send(tag, message, data, 'event', isUnhandled);
    if (comesBack) event.stopPropagation();
    if (!taken || awaited) return taken;
    // The bus would hold a promise and the whole event for each; a burst can share one promise.
    (this.#untaken.get(taken) ?? this.#watch(link, tag, taken)).push(data);
  }

  receive(link: Link, message: EventMessage, receipt?: Receipt): void | Promise<void> {
    const source = receipt?.source ?? 'other';
    const hasBeenHere = message.from === this.node || message.via?.includes(this.node);
    if (hasBeenHere && source === 'other') return;
    const tag = link.tags.admit(message.tag);
    if (!tag) return receipt?.settle({ kind: 'not-allowed' });
    const value = link.codec.read(message);
    return link.schemas.check(tag, value, (data) => {
      if (!this.links.has(link)) return;
      const origin: Origin = { link, message, value };
      if (receipt) receipt.settle(this.#deliverAcknowledged(tag, data, origin, source));
      else if (this.#isNew(link, message))
        this.port.send(tag, data, false, origin, carriedIn(origin, tag));
      else this.#seen.checkRepeat(message, link);
    });
  }

  #isNew(link: Link, message: EventMessage): boolean {
    if (!this.#seen.advances(message, link)) return false;
    if (this.links.size === 1) return true;
    const fate = this.#seen.fateOf(message);
    if (fate === 'delivered' || fate === 'overheard') return false;
    this.#seen.setFate(message, 'delivered');
    return true;
  }

  #deliverAcknowledged(
    tag: Tag,
    data: unknown,
    origin: Origin,
    source: Source,
  ): MessageOutcome | Promise<MessageOutcome> {
    const { link, message } = origin;
    // An acknowledged event may rightly come late, so it is dropped only if it is a certain repeat.
    this.#seen.advances(message, link);
    const fate = this.#seen.fateOf(message);
    if (fate === 'delivered' && source !== 'parked') {
      this.#seen.checkRepeat(message, link);
      return { kind: 'handled' };
    }

    const hasReceiver = this.receivers.has(link, tag);
    if (!hasReceiver && !this.port.hasReceiver(tag)) {
      // Those who watch the bus see it, once.
      if (fate || message.from === this.node) return { kind: 'no-receiver' };
      this.#seen.setFate(message, 'unheard');
      this.port.send(tag, data, false, origin, carriedIn(origin, tag));
      return { kind: 'no-receiver' };
    }

    if (!hasReceiver && source !== 'parked') {
      // They too get it once, while it waits for another receiver or is passed on.
      const wasSentInline = message.from === this.node && link.transport.ownEvents === 'inline';
      if (fate === 'overheard' || wasSentInline) return { kind: 'overheard' };
    }

    this.#seen.setFate(message, 'delivered');
    const carried = carriedIn(origin, tag);
    return deliverAndWait(this.port, tag, data, false, origin, carried).then((outcome) => {
      if (outcome.kind === 'handled' && hasReceiver) return outcome;
      const isOverheard = outcome.kind === 'handled';
      this.#seen.setFate(message, isOverheard ? 'overheard' : 'failed');
      return isOverheard ? { kind: 'overheard' } : outcome;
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

  #relay(link: Link, event: CarriedEvent): void | Promise<void> {
    const origin = event.origin as Origin;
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
        ...identityOf(event),
      };
      return link.send(tag, message, origin.value, 'event')?.catch(report);
    } catch (error) {
      report(error);
    }
  }
}

function carriedIn({ link, message }: Origin, tag: Tag): Carried {
  return carriedOf(identityIn(message, tag, link));
}
