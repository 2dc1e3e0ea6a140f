import type { Msg } from '@nats-io/nats-core';
import { RecentMap } from '../bridge/recent-map.js';
import { randomToken, type NatsContext } from './context.js';
import type { Stream } from './stream.js';
import { coversAll, intersections, spelledOutFilters, subjectOf } from './subjects.js';

/** Receivers come and go in bursts. */
const REFRESH_DELAY = 50;

/**
 * Speaks with the other processes of this durable name. They share one consumer, and in a rolling
 * deploy they differ in what they want from it.
 */
export class Siblings {
  readonly #subject: string;
  readonly #allowed: string[];
  /** For each filter that this node has a receiver for, the way to unsubscribe. */
  readonly #wanted = new Map<string, () => void>();
  readonly #questions = new Map<string, Promise<boolean>>();
  readonly #passedOn = new RecentMap<string, true>(4096);
  #refreshTimer: ReturnType<typeof setTimeout> | undefined;
  /** When this node proposed narrower filters, if nobody has objected since. */
  #proposedAt: number | undefined;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {
    this.#subject = `sibling.${stream.durable}`;
    this.#allowed = spelledOutFilters(context.host.tags);
    context.subscribe(this.#subject, {
      callback: (error, message) => {
        if (!error) this.#hearProposal(message.string());
      },
    });
    // A proposal that was made while this node was away had no objection from it.
    context.onReconnect.push(() => this.#object());
    this.#object();
    this.#refresh();
  }

  /** Whether this node takes its share: somebody on the bus would get one of the link's tags. */
  get isReading(): boolean {
    const { durable } = this.context.host;
    if (durable.isClosing() || durable.isAwaitingStart?.()) return false;
    return this.hasReceivers || durable.isWatched() || durable.hasCatchAll();
  }

  /** Whether it reads for more than a logger. */
  get hasReceivers(): boolean {
    if (this.#refreshTimer) this.#refresh();
    return this.#wanted.size > 0;
  }

  receiversChanged(): void {
    this.#refreshTimer ??= setTimeout(() => this.#refresh(), REFRESH_DELAY);
  }

  /** Whether another process has a receiver for `tag`. Rejects if the connection is lost. */
  anyWants(tag: string): Promise<boolean> {
    let answer = this.#questions.get(tag);
    if (!answer) {
      answer = this.#ask(tag).finally(() => this.#questions.delete(tag));
      this.#questions.set(tag, answer);
    }
    return answer;
  }

  /** Whether events with this tag have been passed on, to this process or by it. */
  isPassedOn(tag: string): boolean {
    return !!this.#passedOn.get(tag);
  }

  /** Proposes the filters. A later call says yes, if nobody has objected for the ack wait. */
  agreeTo(filters: string[]): boolean {
    if (this.#proposedAt === undefined) {
      this.#proposedAt = performance.now();
      this.#publish(filters.join(' '));
    }
    if (performance.now() - this.#proposedAt < this.stream.ackWait) return false;
    this.#proposedAt = undefined;
    return true;
  }

  stop(): void {
    clearTimeout(this.#refreshTimer);
  }

  async #ask(tag: string): Promise<boolean> {
    const { connection, prefix, period } = this.context;
    const subject = `${prefix}.${this.#subject}.${subjectOf(tag)}`;
    // Not the client's inbox, to which a sibling may have no permission to publish.
    const reply = `${prefix}.answer.${randomToken()}`;
    const options = { reply, noMux: true, timeout: this.stream.ackWait };
    try {
      await period.during(connection.request(subject, tag, options));
      this.#passedOn.set(tag, true);
      return true;
    } catch (error) {
      // The server tells at once if nobody listens. One who is silent for this long counts as dead.
      const { name, cause } = error as Error;
      if (name === 'TimeoutError' || (cause as Error | undefined)?.name === 'NoResponders') {
        return false;
      }
      throw error;
    }
  }

  #refresh(): void {
    const { context } = this;
    const { durable } = context.host;
    clearTimeout(this.#refreshTimer);
    this.#refreshTimer = undefined;
    if (!context.isUsable) return;
    const patterns = durable.isClosing() ? [] : durable.receiverPatterns();
    const filters = new Set(intersections(spelledOutFilters(patterns), this.#allowed));
    for (const [filter, unsubscribe] of this.#wanted) {
      if (filters.delete(filter)) continue;
      this.#wanted.delete(filter);
      unsubscribe();
    }
    const callback = (error: Error | null, question: Msg): void => {
      if (error || !context.isUsable || !durable.hasReceiver(question.string())) return;
      this.#passedOn.set(question.string(), true);
      question.respond();
    };
    for (const filter of filters) {
      this.#wanted.set(filter, context.subscribe(`${this.#subject}.${filter}`, { callback }));
    }
    context.changes.notify();
  }

  #hearProposal(text: string): void {
    if (!text) this.#proposedAt = undefined;
    else if (!coversAll(text.split(' '), this.stream.filters)) this.#object();
  }

  #object(): void {
    this.#proposedAt = undefined;
    this.#publish('');
  }

  #publish(text: string): void {
    const { connection, prefix, isUsable } = this.context;
    if (isUsable) connection.publish(`${prefix}.${this.#subject}`, text);
  }
}
