import type { Tag } from '../../core/internal.js';
import { messageOf } from '../bridge/errors.js';
import { ignore } from '../bridge/waiting.js';
import { tagIn } from '../bridge/wire/message.js';
import type { NatsContext } from './context.js';
import { isNotEnabled } from './jetstream-errors.js';
import { readParked, writeParked, type ParkedRecord } from './parked-record.js';
import { withReplayLock } from './replay-lock.js';
import type { Stream } from './stream.js';

const LEADER_TRIES = 40;
const LEADER_PAUSE = 250;

/** A durable event that ran out of attempts, or could not be read. */
export interface FailedEvent {
  /** A string, or the class of a posted event. */
  readonly tag: Tag;
  /** As it was sent, before any schema; `undefined` if this link cannot read it. */
  readonly data: unknown;
  /** The name and message of the failure that parked it. */
  readonly error: Error;
}

export interface ParkedEntry {
  readonly text: string;
  /** Its place in the stream of parked events. */
  readonly sequence: number;
}

/** Keeps a durable name's failed events in a stream of their own, until they are replayed. */
export class Parking {
  readonly #name: string;
  readonly #subject: string;
  #creating: Promise<unknown> | undefined;
  #replaying: Promise<unknown> = Promise.resolve();
  #hasWarned = false;

  constructor(
    private readonly context: NatsContext,
    private readonly stream: Stream,
  ) {
    // Not `apollo_…`, which the stream of some other bus name could be.
    this.#name = `apollo-parked_${context.options.name}`;
    this.#subject = `${context.prefix}.parked.${stream.durable}`;
  }

  /** Resolves to the entry's sequence. */
  async park(text: string, reason: unknown): Promise<number> {
    const { period, maxPayload } = this.context;
    const body = writeParked(text, reason, maxPayload);
    for (let tries = 1; ; tries++) {
      try {
        await (this.#creating ??= this.#create());
        return (await period.during(this.stream.jetStream.client.publish(this.#subject, body))).seq;
      } catch (error) {
        this.#creating = undefined;
        // Nobody answers for a stream that a sibling has just made, until it has a leader. Giving the
        // event back would run its handlers again.
        if (!isNotEnabled(error) || period.over || tries === LEADER_TRIES) throw error;
        await period.pause(LEADER_PAUSE);
      }
    }
  }

  async list(): Promise<FailedEvent[]> {
    const events: FailedEvent[] = [];
    for await (const { text, error } of this.#records()) {
      events.push({ ...this.context.host.durable.decode(text), error });
    }
    return events;
  }

  /** One replay at a time, or two would deliver each event twice. */
  replay(): Promise<number> {
    const replayed = this.#replaying.then(async () => {
      if (!(await this.stream.jetStream.findStream(this.#name))) return 0;
      return withReplayLock(this.stream, this.#name, () => this.#replayAll());
    });
    this.#replaying = replayed.catch(ignore);
    return replayed;
  }

  /** Resolves to whether the event was handled, and so is parked no longer. */
  async replayOne({ text, sequence }: ParkedEntry): Promise<boolean> {
    const { host } = this.context;
    const { streams } = this.stream.jetStream.manager;
    const { kind } = await host.durable.deliver(text, 'parked');
    // A receiver of `**` is taken for the handler only where no other takes tags.
    const isCaught = kind === 'overheard' && host.durable.receiverPatterns().every(isClassName);
    if (isCaught && !this.#hasWarned) {
      this.#hasWarned = true;
      const message =
        'only a receiver of "**" takes the replayed events, which are parked no longer';
      this.context.warn('no-receiver', message, tagIn(text));
    }
    if (kind === 'handled' || isCaught) {
      // If somebody else has deleted it too, nothing is left to do.
      await streams.deleteMessage(this.#name, sequence, false).catch(async (error) => {
        if (await streams.getMessage(this.#name, { seq: sequence })) throw error;
      });
      return true;
    }
    if (kind !== 'failed' && kind !== 'invalid' && !host.durable.isClosing()) {
      const tag = tagIn(text);
      const but = kind === 'overheard' ? ', but for one of "**"' : '';
      const message = `apollo-rxbus: "${tag}" stays parked: it has no receiver here${but}`;
      host.report(new Error(message), tag);
    }
    return false;
  }

  async #replayAll(): Promise<number> {
    let count = 0;
    for await (const entry of this.#records()) {
      if (await this.replayOne(entry)) count++;
      else if (this.context.host.durable.isClosing()) {
        throw new Error(`the link closed after ${count} events`);
      }
    }
    return count;
  }

  /** Oldest first, up to the newest at the start. Needs no consumer, which an account may limit. */
  async *#records(): AsyncGenerator<ParkedRecord & ParkedEntry> {
    const { jetStream } = this.stream;
    const last = (await jetStream.findStream(this.#name))?.state.last_seq ?? 0;
    for (let seq = 1; seq <= last;) {
      const request = { seq, next_by_subj: this.#subject };
      const stored = await jetStream.ask(() =>
        jetStream.manager.streams.getMessage(this.#name, request),
      );
      if (!stored || stored.seq > last) return;
      seq = stored.seq + 1;
      const record = this.#read(stored.string(), stored.seq);
      if (record) yield { ...record, sequence: stored.seq };
    }
  }

  #read(body: string, sequence: number): ParkedRecord | undefined {
    try {
      return readParked(body);
    } catch (cause) {
      const message = `apollo-rxbus: skipped message ${sequence} of ${this.#name}: ${messageOf(cause)}`;
      this.context.host.report(new Error(message, { cause }));
    }
  }

  /** As safe as the stream that the events leave, and with no age limit. */
  #create(): Promise<unknown> {
    const { num_replicas, storage, placement } = this.stream.info.config;
    const subjects = [`${this.context.prefix}.parked.>`];
    const config = { name: this.#name, subjects, num_replicas, storage, placement };
    return this.stream.jetStream.ensureStream({ ...config, discard: 'new' });
  }
}

function isClassName(pattern: string): boolean {
  return /^@[^@]/.test(pattern);
}
