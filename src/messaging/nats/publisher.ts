import { linkClosed } from '../bridge/errors.js';
import { deferred, ignore, type Deferred } from '../bridge/waiting.js';
import type { NatsContext } from './context.js';
import { PackedMessages } from './packed-messages.js';

/** How long a pack may grow by taking in further messages. */
const PACK_LENGTH = 16_384;

interface Unconfirmed {
  readonly packs: PackedMessages[];
  readonly confirmed: Deferred;
}

/**
 * Publishes on plain subjects. The client discards what it holds at each attempt to reconnect, so
 * messages are kept here until a round trip shows that the server has them.
 */
export class Publisher {
  /** Oldest first. The last takes new messages, unless a round trip is under way for it. */
  readonly #unconfirmed: Unconfirmed[] = [];
  #filling: Unconfirmed | undefined;
  #confirming = false;
  /** The one being filled. It leaves at the end of the turn at the latest. */
  #pack = new PackedMessages();
  #isDue = false;

  constructor(private readonly context: NatsContext) {
    context.onReconnect.push(() => {
      // Receivers drop those that they already have.
      for (const group of this.#unconfirmed) {
        for (const pack of group.packs) this.#publish(group, pack);
      }
    });
  }

  /** Resolves once all that was sent so far has settled. */
  async settled(): Promise<void> {
    await this.#unconfirmed.at(-1)?.confirmed.promise.catch(ignore);
  }

  send(subject: string, text: string): Promise<void> {
    if (this.context.closed) throw linkClosed();
    const group = (this.#filling ??= this.#startGroup());
    if (this.#pack.length + text.length >= this.#room) this.#sealPack();
    this.#pack.add(subject, text);
    if (!this.#isDue) queueMicrotask(this.#endTurn);
    this.#isDue = true;
    return group.confirmed.promise;
  }

  get #room(): number {
    return Math.min(PACK_LENGTH, this.context.safeLength);
  }

  readonly #endTurn = (): void => {
    this.#isDue = false;
    this.#sealPack();
    if (!this.#confirming) void this.#confirmAll();
  };

  #startGroup(): Unconfirmed {
    const group = { packs: [], confirmed: deferred() };
    this.#unconfirmed.push(group);
    return group;
  }

  #sealPack(): void {
    if (!this.#pack.length) return;
    const [group, pack] = [this.#filling!, this.#pack];
    this.#pack = new PackedMessages();
    group.packs.push(pack);
    if (this.context.online) this.#publish(group, pack);
  }

  #publish({ confirmed }: Unconfirmed, pack: PackedMessages): void {
    try {
      pack.publish(this.context.connection);
    } catch (error) {
      confirmed.reject(error);
    }
  }

  async #confirmAll(): Promise<void> {
    const { context } = this;
    this.#confirming = true;
    while (this.#unconfirmed.length && (await context.whenOnline())) {
      const { period } = context;
      const covered = [...this.#unconfirmed];
      this.#sealPack();
      this.#filling = undefined;
      try {
        await period.during(context.connection.flush());
        if (period.over) continue;
        this.#unconfirmed.splice(0, covered.length);
        for (const { confirmed } of covered) confirmed.resolve();
      } catch {
        await period.pause();
      }
    }
    this.#pack = new PackedMessages();
    for (const { confirmed } of this.#unconfirmed.splice(0)) confirmed.reject(linkClosed());
    this.#confirming = false;
  }
}
