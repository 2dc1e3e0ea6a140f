import type { Apollo, SubscriptionBinder } from '../../core/index.js';
import { portOf, type BridgePort, type CarriedEvent, type Tag } from '../../core/internal.js';
import type { DurableHost, Receipt } from './durable-host.js';
import { Events } from './events.js';
import { createDurableHost } from './link/create-durable-host.js';
import { Link, type LinkHost } from './link/link.js';
import type { LostLinks } from './lost-links.js';
import type { LinkOptions } from './options.js';
import { Receivers } from './receivers.js';
import { Answers } from './requests/answers.js';
import { Calls } from './requests/calls.js';
import { NODE_ID_LENGTH } from './seen-events.js';
import { Stickies } from './stickies.js';
import type { LinkStatus, Transport } from './transport.js';
import { isSticky, type Greeting, type Message } from './wire/message.js';

/** Makes one node of a bus and all its links. It lives from the first link to the last. */
export class Hub implements LinkHost {
  readonly node = randomId();
  readonly port: BridgePort;
  readonly #links = new Map<Link, SubscriptionBinder>();
  readonly #receivers: Receivers;
  readonly #events: Events;
  readonly #stickies: Stickies;
  readonly #calls: Calls;
  readonly #answers: Answers;

  constructor(
    bus: Apollo,
    private readonly lostLinks: LostLinks,
    private readonly onEnd: () => void,
  ) {
    this.port = portOf(bus);
    this.#receivers = new Receivers(this.port, this.#links);
    this.#events = new Events(this.node, this.port, this.#links, this.#receivers);
    this.#stickies = new Stickies(bus, this.node, this.port, this.#links);
    this.#calls = new Calls(this.node, this.#links);
    this.#answers = new Answers(this.node, this.port, this.#links, this.#calls);
    this.port.forwardRequests((...request) => this.#calls.ask(...request));
  }

  async open(
    transport: Transport,
    options: LinkOptions,
    readingStart?: Promise<void>,
  ): Promise<Link> {
    const link = new Link(this, transport, options);
    const send = (_data: unknown, event: CarriedEvent): unknown => this.#events.send(link, event);
    // The name under which `onError` hears of its failures, also on a bus from an older copy.
    Object.defineProperty(send, 'name', { value: link.name });
    const binder = this.port.link(options.tags, send);
    this.#links.set(link, binder);
    this.#receivers.linksChanged();
    // A reset ends the subscription before it clears the sticky map, so no removal travels.
    binder.add(() => link.abort());
    this.#stickies.adopt(link);
    this.#stickies.share(link);
    await link.open(readingStart);
    return link;
  }

  carries(linkName: string, tag: Tag): boolean {
    return [...this.#links.keys()].some(({ name, tags }) => name === linkName && tags.has(tag));
  }

  handle(link: Link, message: Message, receipt?: Receipt): void | Promise<void> {
    if (message.kind === 'event') {
      return link.isStopped ? undefined : this.#events.receive(link, message, receipt);
    }
    if (isSticky(message)) return this.#stickies.receive(link, message, receipt);
    if (message.from === this.node) return;
    switch (message.kind) {
      case 'hello':
      case 'welcome':
      case 'bye':
        return this.#greeted(link, message);
    }
    // Whatever it says, and to whomever, the peer is alive.
    if (!link.broker) link.peers.set(message.from, undefined);
    if (message.to !== undefined && message.to !== this.node) return;
    switch (message.kind) {
      case 'seek':
        return this.#answers.sought(link, message);
      case 'request':
        return this.#answers.requested(link, message);
      case 'cancel':
        return this.#answers.cancelled(message);
      default:
        return this.#calls.receive(link, message);
    }
  }

  statusChanged(link: Link, previous: LinkStatus): void {
    if (link.status === 'connected') {
      if (!link.broker) link.sendBestEffort({ kind: 'hello', from: this.node });
      if (previous === 'disconnected') this.#stickies.share(link);
      this.#answers.advertise();
    } else if (!link.broker) {
      this.#leave(link);
    }
    this.#calls.review(link);
  }

  outboxEmptied(link: Link): void {
    if (this.#links.has(link)) this.#stickies.sendOwed(link);
  }

  durableHostOf(link: Link): DurableHost {
    return createDurableHost(link, this.port, this.#receivers);
  }

  stored(): Promise<unknown> {
    return Promise.all(
      [...this.#links.keys()].flatMap((link) => link.connection?.stored?.() ?? []),
    );
  }

  readingStopped(): void {
    this.#receivers.linksChanged();
  }

  detach(link: Link): void {
    const binder = this.#links.get(link);
    if (!binder) return;
    this.#stickies.sendOwed(link);
    this.#links.delete(link);
    binder.unbind();
    if (link.isLost && link.broker) this.lostLinks.add(link);
    this.#receivers.linksChanged();
    this.#leave(link);
    this.#stickies.prune();
    this.#answers.advertise();
    if (this.#links.size) return;
    this.port.forwardRequests(undefined);
    this.#answers.stop();
    this.#receivers.stop();
    this.onEnd();
  }

  #greeted(link: Link, { kind, from }: Greeting): void {
    if (link.broker) return;
    if (kind === 'bye') {
      link.peers.delete(from);
      this.#answers.abandon(link, from);
      this.#calls.abandon(link, from);
    } else {
      link.peers.set(from, undefined);
    }
    if (kind === 'hello') {
      link.sendBestEffort({ kind: 'welcome', from: this.node });
      this.#stickies.share(link);
    }
    this.#calls.review(link);
  }

  #leave(link: Link): void {
    this.#answers.abandon(link);
    this.#calls.abandon(link);
    link.peers.clear();
    this.#calls.review(link);
    if (link.status !== 'connecting' && !link.broker) {
      link.sendBestEffort({ kind: 'bye', from: this.node });
    }
  }
}

/** 72 random bits. `randomUUID` is longer, and missing from pages that are not served securely. */
function randomId(): string {
  const digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
  const bytes = crypto.getRandomValues(new Uint8Array(NODE_ID_LENGTH));
  return Array.from(bytes, (byte) => digits[byte % 64]).join('');
}
