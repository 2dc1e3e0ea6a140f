import { check, isThenable, type BridgePort, type Tag } from '../../../core/internal.js';
import type { DurableHost, MessageOutcome, Receipt, Source } from '../durable-host.js';
import { ensureEmptyContext } from '../empty-context.js';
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
import { Changes, deferred, ignore } from '../waiting.js';
import { Codec } from '../wire/codec.js';
import { eventPrefixOf, readMessage, tagIn, writeMessage, type Message } from '../wire/message.js';
import { AllowList } from './allow-list.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';
import { Schemas } from './schemas.js';
import { StatusTracker } from './status-tracker.js';

/** How long closing waits for something that makes no progress. */
const PROGRESS_TIMEOUT = 5000;

/** How long a closed transport gets to reject the sends that still wait. */
const LAST_REPORTS = 100;

/** What a link needs of its hub. */
export interface LinkHost {
  readonly node: string;
  readonly port: BridgePort;
  /** A throw or a rejection drops the message. Later ones wait for the promise. */
  handle(link: Link, message: Message, receipt?: Receipt): void | Promise<void>;
  statusChanged(link: Link, previous: LinkStatus): void;
  outboxEmptied(link: Link): void;
  /** Resolves once the links that store events have stored what was sent so far. */
  stored(): Promise<unknown>;
  readingStopped(): void;
  detach(link: Link): void;
  durableHostOf(link: Link): DurableHost;
}

/** One bus's end of one transport. */
export class Link {
  readonly tags: AllowList;
  readonly codec: Codec;
  readonly schemas: Schemas;
  /** The nodes known to be there, each with when it was first asked in vain. None for a broker. */
  readonly peers = new Map<string, number | undefined>();
  connection: TransportConnection | undefined;
  /** Set if the transport has ended by itself, until the user closes the link too. */
  isLost = false;
  /** Set while stored events must stay where they are, as the app is still starting. */
  isAwaitingStart = false;
  readonly statusTracker = new StatusTracker();
  readonly #inbox: Inbox;
  readonly #outbox: Outbox;
  readonly #changes = new Changes();
  /** What the transport last said; it may speak before its `open` has returned. */
  #transportStatus: LinkStatus = 'connecting';
  #unacknowledged = 0;
  #stopped = false;
  #closing = false;
  #detached = false;
  #closed: Promise<void> | undefined;

  constructor(
    private readonly host: LinkHost,
    readonly transport: Transport,
    readonly options: LinkOptions,
  ) {
    this.tags = new AllowList(options);
    this.codec = new Codec(options);
    this.schemas = new Schemas(options);
    this.#inbox = new Inbox(options.maxBuffered, (text, receipt) => this.#take(text, receipt));
    this.#outbox = new Outbox(
      options.maxBuffered,
      () => host.outboxEmptied(this),
      () => host.port.openCall(this.name),
    );
  }

  get status(): LinkStatus {
    return this.statusTracker.current;
  }

  /** Stands as the receiver in reports. */
  get name(): string {
    return `bridge ${this.transport.name}`;
  }

  /** Whether it takes no more events, which is how closing begins. */
  get isStopped(): boolean {
    return this.#stopped;
  }

  get broker(): Broker | undefined {
    return this.connection?.broker;
  }

  get isBacklogged(): boolean {
    return !this.#outbox.isEmpty;
  }

  async open(readingStart?: Promise<void>): Promise<void> {
    this.#inbox.start = ensureEmptyContext(this.host.port, this.name);
    this.isAwaitingStart = !!readingStart;
    void readingStart?.then(() => (this.isAwaitingStart = false));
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
    isUnhandled = false,
  ): void | Promise<void> {
    try {
      const text = writeMessage(message, this.codec.write(value));
      const outgoing = { text, kind, tag: message.tag ?? '', to: message.to, isUnhandled };
      return this.#outbox.send(outgoing, tag);
    } catch (error) {
      throw cannotSend(tag, error);
    }
  }

  /** Sends a message whose loss the other side makes up for with a time-out. */
  sendBestEffort(message: Message): void {
    void (async () => this.send('', message))().catch(ignore);
  }

  /** Hands over a message that the transport is to acknowledge. Closing waits for it. */
  async deliver(text: unknown, source: Source): Promise<MessageOutcome> {
    const { promise, resolve } = deferred<MessageOutcome>();
    this.#unacknowledged++;
    this.#inbox.add(text, { source, settle: resolve });
    const outcome = await promise;
    // Otherwise a crash after the acknowledgement would lose what the handlers sent.
    if (this.connection?.stored) await this.host.stored();
    this.#unacknowledged--;
    this.#changes.notify();
    // What its handlers sent can no longer leave.
    return this.#detached ? { kind: 'interrupted' } : outcome;
  }

  report(error: unknown, tag: Tag = '', data?: unknown, origin?: object): void {
    this.host.port.report(error, this.name, tag, data, origin);
  }

  stopReading(): void {
    this.#stopped = true;
    this.host.readingStopped();
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  /** Closes without waiting for handlers, and acknowledges nothing more. */
  abort(): void {
    if (!this.#detached) this.isLost = false;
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
    this.stopReading();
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
    this.#outbox.endCall();
    this.statusTracker.current = 'closed';
    this.statusTracker.show();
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
          this.#drop(text, error);
        }
      },
      process: async (text) => {
        const outcome = await this.deliver(text, 'other');
        if (outcome.kind === 'failed') throw outcome.error;
        if (outcome.kind !== 'interrupted') return;
        throw this.#stopped ? linkClosed() : new Error('its receiver was unbound');
      },
      setStatus: (status) => {
        if (this.#transportStatus === 'closed') return;
        this.#transportStatus = status;
        this.isLost = status === 'closed' && !this.#closing;
        this.#outbox.review();
        if (this.connection) this.#showStatus();
      },
      report: (error, name) => this.report(error, name && this.tags.labelOf(name)),
      durable: this.host.durableHostOf(this),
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
    this.statusTracker.current = status;
    if (!this.#detached) this.host.statusChanged(this, previous);
    this.statusTracker.show();
  }

  #take(text: unknown, receipt: Receipt | undefined): void | Promise<void> {
    if (this.#closing || (receipt && this.#stopped))
      return receipt?.settle({ kind: 'interrupted' });
    let checking: void | Promise<void> = undefined;
    try {
      checking = this.host.handle(this, readMessage(text), receipt);
    } catch (error) {
      this.#drop(text, error, receipt);
    }
    // If nothing was delivered there is nothing to wait for; otherwise this comes too late to count.
    if (!checking) return receipt?.settle({ kind: 'handled' });
    return checking.then(
      () => receipt?.settle({ kind: 'handled' }),
      (error) => this.#drop(text, error, receipt),
    );
  }

  #drop(text: unknown, reason: unknown, receipt?: Receipt): void {
    const name = tagIn(text);
    const tag = this.tags.labelOf(name);
    this.report(dropped(tag, reason), tag, undefined, this);
    if (this.tags.admit(name)) receipt?.settle({ kind: 'invalid', error: reason });
    else receipt?.settle({ kind: name ? 'not-allowed' : 'handled' });
  }
}
