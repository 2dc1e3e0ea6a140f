import type { Msg } from '@nats-io/nats-core';
import type { Broker, OutgoingMessage } from '../bridge/transport.js';
import type { NatsContext } from './context.js';
import { narrowFilters, subjectOf } from './subjects.js';

type Listener = (error: Error | null, message: Msg) => void;

/** Lets the server pick a responder: those of one tag form a queue group. */
export class NatsBroker implements Broker {
  readonly #served = new Map<string, () => void>();
  /** For each question under way, whether anyone may have heard it. */
  readonly #heard = new Map<string, boolean>();
  #relayed: (() => void)[] | undefined;
  #count = 0;

  constructor(
    private readonly context: NatsContext,
    private readonly callback: Listener,
  ) {
    context.subscribe(`node.${context.host.node}.>`, {
      callback: (error, message) => {
        if (error || message.data.length) callback(error, message);
        // An empty reply is the server's word that the subject has no subscriber.
        else if (this.#heard.has(message.subject)) this.#heard.set(message.subject, false);
      },
    });
  }

  subjectFor({ to, tag }: OutgoingMessage): string {
    return `${this.context.prefix}.${to ? `node.${to}.in` : `relay.${subjectOf(tag)}`}`;
  }

  serve(tag: string, serving: boolean): void {
    if (serving === this.#served.has(tag) || !this.context.isUsable) return;
    this.#served.get(tag)?.();
    this.#served.delete(tag);
    if (!serving) return;
    const options = { queue: 'responders', callback: this.callback };
    this.#served.set(tag, this.context.subscribe(`seek.${subjectOf(tag)}`, options));
  }

  relay(relaying: boolean): void {
    if (relaying === !!this.#relayed || !this.context.isUsable) return;
    const subscribe = (filter: string): (() => void) =>
      this.context.subscribe(`relay.${filter}`, { callback: this.callback });
    this.#relayed?.forEach((unsubscribe) => unsubscribe());
    this.#relayed = relaying ? narrowFilters(this.context.host.tags).map(subscribe) : undefined;
  }

  async sendToResponder({ tag, text }: OutgoingMessage): Promise<boolean> {
    const { context } = this;
    // The server might pick this very node, which ignores its own messages.
    if (this.#served.has(tag)) return false;
    const reply = `${context.prefix}.node.${context.host.node}.${++this.#count}`;
    this.#heard.set(reply, true);
    try {
      context.connection.publish(`${context.prefix}.seek.${subjectOf(tag)}`, text, { reply });
      await context.period.during(context.connection.flush());
      return this.#heard.get(reply)!;
    } catch {
      return false;
    } finally {
      this.#heard.delete(reply);
    }
  }
}
