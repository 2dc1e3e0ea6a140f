import { ReplaySubject } from 'rxjs';
import { check } from '../../arguments.js';
import type { BridgePort } from '../../port-of.js';
import { isThenable } from '../../promises.js';
import type { Tag } from '../../event.js';
import { cannotSend, dropped, linkClosed } from '../errors.js';
import type { LinkOptions } from '../options.js';
import type {
  Broker,
  LinkStatus,
  OutgoingMessage,
  Transport,
  TransportConnection,
  TransportHost,
} from '../transport.js';
import { Changes, deferred, ignore, type Deferred } from '../waiting.js';
import { Codec } from '../wire/codec.js';
import {
  eventPrefixOf,
  readMessage,
  tagIn,
  UnreadableMessage,
  writeMessage,
  type Message,
} from '../wire/message.js';
import { AllowList } from './allow-list.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';
import { Schemas } from './schemas.js';

/** How long closing waits for something that makes no progress. */
const PROGRESS_TIMEOUT = 5000;

/** How long a closed transport gets to reject the sends that still wait. */
const LAST_REPORTS = 100;

/** Takes the promise of a delivery that the transport will acknowledge. */
export type Acknowledge = (handled: Promise<void>) => void;

/** What a link needs of its hub. */
export interface LinkHost {
  readonly node: string;
  readonly port: BridgePort;
  /** A throw or a rejection drops the message. Later ones wait for the promise. */
  handle(link: Link, message: Message, acknowledge?: Acknowledge): void | Promise<void>;
  statusChanged(link: Link, previous: LinkStatus): void;
  outboxEmptied(link: Link): void;
  detach(link: Link): void;
}

/** One bus's end of one transport. */
export class Link {
  readonly tags: AllowList;
  readonly codec: Codec;
  readonly schemas: Schemas;
  /** The nodes known to be there, each with when it was first asked in vain. None for a broker. */
  readonly peers = new Map<string, number | undefined>();
  connection: TransportConnection | undefined;
  #status: LinkStatus = 'connecting';
  readonly #statuses = new ReplaySubject<LinkStatus>(1);
  readonly statusChanges = this.#statuses.asObservable();
  readonly #inbox: Inbox;
  readonly #outbox: Outbox;
  readonly #changes = new Changes();
  /** What the transport last said; it may speak before its `open` has returned. */
  #transportStatus: LinkStatus = 'connecting';
  #unacknowledged = 0;
  #closing = false;
  #detached = false;
  #closed: Promise<void> | undefined;

  constructor(
    private readonly host: LinkHost,
    private readonly transport: Transport,
    readonly options: LinkOptions,
  ) {
    this.tags = new AllowList(options);
    this.codec = new Codec(options);
    this.schemas = new Schemas(options);
    this.#inbox = new Inbox(options.maxBuffered, (text, receipt) => this.#take(text, receipt));
    this.#outbox = new Outbox(options.maxBuffered, () => host.outboxEmptied(this));
    this.#statuses.next(this.#status);
  }

  get status(): LinkStatus {
    return this.#status;
  }

  get broker(): Broker | undefined {
    return this.connection?.broker;
  }

  get isBacklogged(): boolean {
    return !this.#outbox.isEmpty;
  }

  async open(): Promise<void> {
    try {
      const opened = this.transport.open(this.#transportHost());
      const connection = isThenable(opened) ? await opened : opened;
      const isValid = typeof connection?.send === 'function' && 'close' in connection;
      check(isValid, 'the result of transport.open', '{ send, close }');
      this.connection = connection;
    } catch (error) {
      this.#transportStatus = 'closed';
      await this.close();
      throw error;
    }
    // The bus was reset, or the transport ended, while it was opening.
    if (this.status === 'closed') return this.connection.close();
    this.#showStatus();
    await this.#inbox.emptied(PROGRESS_TIMEOUT);
  }

  /** Throws or rejects with an error that names `tag`. */
  send(
    tag: Tag,
    message: Message,
    value?: unknown,
    kind: OutgoingMessage['kind'] = 'control',
  ): void | Promise<void> {
    try {
      const text = writeMessage(message, this.codec.write(value));
      return this.#outbox.send({ text, kind, tag: message.tag ?? '', to: message.to }, tag);
    } catch (error) {
      throw cannotSend(tag, error);
    }
  }

  /** Sends a message whose loss the other side makes up for with a time-out. */
  sendBestEffort(message: Message): void {
    void (async () => this.send('', message))().catch(ignore);
  }

  report(error: unknown, tag: Tag = '', data?: unknown, origin?: object): void {
    this.host.port.report(error, `bridge ${this.transport.name}`, tag, data, origin);
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  /** Closes without waiting for handlers, and acknowledges nothing more. */
  abort(): void {
    this.#detach();
    this.#changes.notify();
    void this.close();
  }

  #detach(): void {
    this.#detached = true;
    this.#outbox.isBounded = false;
    this.host.detach(this);
  }

  async #shutDown(): Promise<void> {
    this.#closing = true;
    // What running handlers send must leave before their event is acknowledged. Even with none,
    // this lets the bus finish its turn: a handler may send and then close.
    await this.#changes.until(() => !this.#unacknowledged || this.#detached, PROGRESS_TIMEOUT);
    this.#detach();
    await this.#outbox.flush(PROGRESS_TIMEOUT, () => this.#transportStatus === 'closed');
    this.#outbox.abandon();
    try {
      // A transport that is still opening is closed by `open`.
      if (this.connection) await this.connection.close();
    } catch (error) {
      this.report(error);
    }
    // The sends that closing has failed are reported first, for the process may exit straight after.
    await this.#outbox.flush(LAST_REPORTS, () => false);
    this.#statuses.next((this.#status = 'closed'));
    this.#statuses.complete();
  }

  #transportHost(): TransportHost {
    const echo = eventPrefixOf(this.host.node);
    return {
      node: this.host.node,
      tags: this.tags.patterns,
      receive: (text) => {
        if (this.#closing || (typeof text === 'string' && text.startsWith(echo))) return;
        try {
          this.#inbox.add(text);
        } catch (error) {
          this.#drop(tagIn(text), error);
        }
      },
      process: (text) => {
        const receipt = deferred();
        this.#inbox.add(text, receipt);
        return receipt.promise;
      },
      setStatus: (status) => {
        if (this.#transportStatus === 'closed') return;
        this.#transportStatus = status;
        this.#outbox.review();
        if (this.connection) this.#showStatus();
      },
      report: (error, name) => this.report(error, name && this.tags.labelOf(name)),
    };
  }

  #showStatus(): void {
    const status = this.#transportStatus;
    const previous = this.status;
    if (status === previous || previous === 'closed') return;
    if (previous === 'connecting' && status === 'disconnected') return;
    if (status === 'closed')
      return void this.#inbox.emptied(PROGRESS_TIMEOUT).then(() => this.close());
    if (status === 'connected') this.#outbox.start(this.connection!);
    this.#status = status;
    if (!this.#detached) this.host.statusChanged(this, previous);
    this.#statuses.next(status);
  }

  #take(text: unknown, receipt: Deferred | undefined): void | Promise<void> {
    if (this.#closing) return receipt?.reject(linkClosed());
    let message: Message | undefined;
    let checking: void | Promise<void> = undefined;
    try {
      message = readMessage(text);
      checking = this.host.handle(this, message, receipt && this.#acknowledger(receipt));
    } catch (error) {
      this.#drop(error instanceof UnreadableMessage ? error.tag : message?.tag, error);
    }
    // If nothing was delivered there is nothing to wait for; otherwise this comes too late to count.
    if (!checking) return receipt?.resolve();
    return checking
      .catch((error) => this.#drop(message?.tag, error))
      .then(() => (this.#detached ? receipt?.reject(linkClosed()) : receipt?.resolve()));
  }

  #acknowledger(receipt: Deferred): Acknowledge {
    return (handled) => {
      this.#unacknowledged++;
      const finished = handled.then(() => {
        // After a reset the handlers were dropped, which is not the same as finished.
        if (this.#detached) throw linkClosed();
      });
      receipt.resolve(finished);
      void receipt.promise.catch(ignore).then(() => {
        this.#unacknowledged--;
        this.#changes.notify();
      });
    };
  }

  #drop(name: unknown, reason: unknown): void {
    const tag = typeof name === 'string' ? this.tags.labelOf(name) : '';
    this.report(dropped(tag, reason), tag, undefined, this);
  }
}
