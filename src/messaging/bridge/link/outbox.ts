import type { Tag } from '../../../core/internal.js';
import { cannotSend, linkClosed } from '../errors.js';
import type { OutgoingMessage, TransportConnection } from '../transport.js';
import { Changes, deferred, type Deferred } from '../waiting.js';
import { BufferLimit } from './buffer-limit.js';

/** Messages that have one tag and one promise from the transport. */
interface SendGroup {
  readonly outcome: Promise<void>;
  messages: number;
  characters: number;
}

/** Holds messages until the transport is connected, and bounds those that it has yet to take. */
export class Outbox {
  /** Unset at closing, when the sticky values that were refused have their last chance. */
  isBounded = true;
  readonly #limit: BufferLimit;
  readonly #changes = new Changes();
  #held: [OutgoingMessage, Deferred][] = [];
  #connection: TransportConnection | undefined;
  /** The transport's latest promise, and its groups. */
  #taken: Promise<void> | undefined;
  readonly #groups = new Map<Tag, SendGroup>();
  #settled = 0;
  #endCall: (() => void) | undefined;

  constructor(
    maxBuffered: number,
    private readonly onEmpty: () => void,
    /** Makes the bus's `drain` wait, until the result is called. */
    private readonly openCall: () => () => void,
  ) {
    this.#limit = new BufferLimit(maxBuffered);
  }

  get isEmpty(): boolean {
    return !this.#limit.messages;
  }

  start(connection: TransportConnection): void {
    this.#connection = connection;
    for (const [message, taken] of this.#held.splice(0)) {
      try {
        taken.resolve(connection.send(message));
      } catch (error) {
        taken.reject(error);
      }
    }
  }

  send(message: OutgoingMessage, tag: Tag): void | Promise<void> {
    const { length } = message.text;
    // The other side of a request would wait in vain for a refused control message.
    if (this.isBounded && (message.kind !== 'control' || message.tag)) this.#limit.check(length);
    const taken = this.#connection ? this.#connection.send(message) : this.#hold(message);
    if (!taken?.then) return;
    if (message.kind === 'event' || message.kind === 'sticky') this.#endCall ??= this.openCall();
    // A transport may confirm a whole burst with one promise; then one handler will do for it.
    if (taken !== this.#taken) this.#groups.clear();
    this.#taken = taken;
    const group = this.#groups.get(tag) ?? this.#follow(taken, tag);
    group.messages++;
    group.characters += length;
    this.#limit.take(length);
    return group.outcome;
  }

  /** Waits until all is taken, or nothing has been for `timeout` milliseconds. */
  async flush(timeout: number, hopeless: () => boolean): Promise<void> {
    // Values stored before the link opened are not worth waiting for a first contact.
    if (!this.#connection && this.#held.every(([{ kind }]) => kind === 'state')) return;
    while (!this.isEmpty && !hopeless()) {
      const before = this.#settled;
      const moved = (): boolean => this.#settled > before || hopeless();
      if (!(await this.#changes.until(moved, timeout))) return;
    }
  }

  /** Has `flush` look at `hopeless` again. */
  review(): void {
    this.#changes.notify();
  }

  abandon(): void {
    for (const [{ kind }, taken] of this.#held.splice(0)) {
      if (kind === 'state') taken.resolve();
      else taken.reject(linkClosed());
    }
  }

  /** Lets `drain` go on. */
  endCall(): void {
    this.#endCall?.();
    this.#endCall = undefined;
  }

  #hold(message: OutgoingMessage): Promise<void> {
    const taken = deferred();
    this.#held.push([message, taken]);
    return taken.promise;
  }

  #follow(taken: Promise<void>, tag: Tag): SendGroup {
    const settle = (): void => {
      if (this.#groups.get(tag) === group) this.#groups.delete(tag);
      this.#limit.release(group.characters, group.messages);
      this.#settled++;
      if (this.isEmpty) this.onEmpty();
      // That may have sent more.
      if (this.isEmpty) this.endCall();
      this.#changes.notify();
    };
    const outcome = taken.then(settle, (error) => {
      settle();
      throw cannotSend(tag, error);
    });
    const group: SendGroup = { outcome, messages: 0, characters: 0 };
    this.#groups.set(tag, group);
    return group;
  }
}
