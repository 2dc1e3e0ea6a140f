import type { StoredMsg, StreamConfig } from '@nats-io/jetstream';
import type { NatsContext } from '../context.js';
import type { JetStream } from '../jetstream.js';
import { subjectOf } from '../subjects.js';

const LONGEST_TOKEN = 64;

/** Any text as one token of a subject, which is also a valid name for a consumer. */
export function tokenOf(text: string): string {
  const token = subjectOf(text).replaceAll('.', '~');
  // `subjectOf` gives a hash for so long a segment.
  return token.length > LONGEST_TOKEN ? subjectOf(token) : token;
}

/** A store's two streams: a work queue of events, and the latest value of each key of its state. */
export class Streams {
  readonly context: NatsContext;
  readonly queue: string;
  readonly #state: string;
  readonly #statePrefix: string;

  constructor(readonly jetStream: JetStream) {
    const { options, prefix } = (this.context = jetStream.context);
    this.queue = `apollo-queue_${options.name}`;
    this.#state = `apollo-state_${options.name}`;
    this.#statePrefix = `${prefix}.state.`;
  }

  /** Where the events of a name wait. */
  subjectFor(name: string): string {
    return `${this.context.prefix}.queue.${tokenOf(name)}`;
  }

  /** Creates what is missing. */
  async ensure(): Promise<void> {
    await this.#ensure(this.queue, `${this.context.prefix}.queue.*`, 'workqueue', -1);
    await this.#ensure(this.#state, `${this.#statePrefix}>`, 'limits', 1);
  }

  /** Asks the leader, for a replica may lag. */
  get(key: string): Promise<StoredMsg | null> {
    const { streams } = this.jetStream.manager;
    const query = { last_by_subj: this.#statePrefix + key };
    return this.jetStream.ask(() => streams.getMessage(this.#state, query));
  }

  /** With a `revision`, rejects unless the key is still at it. */
  async put(key: string, text: string, revision?: number): Promise<void> {
    const options = revision === undefined ? {} : { expect: { lastSubjectSequence: revision } };
    const { client } = this.jetStream;
    await this.context.period.during(client.publish(this.#statePrefix + key, text, options));
  }

  /** `filter` may have wildcards, here and in `remove`. */
  async keys(filter: string): Promise<string[]> {
    const counts = await this.#count(this.#state, this.#statePrefix + filter);
    return Object.keys(counts).map((subject) => subject.slice(this.#statePrefix.length));
  }

  remove(filter: string): Promise<void> {
    return this.#purge(this.#state, this.#statePrefix + filter);
  }

  removeEvents(name: string): Promise<void> {
    return this.#purge(this.queue, this.subjectFor(name));
  }

  async countEvents(name: string): Promise<number> {
    const subject = this.subjectFor(name);
    return (await this.#count(this.queue, subject))[subject] ?? 0;
  }

  async #count(stream: string, subjects_filter: string): Promise<Record<string, number>> {
    const { streams } = this.jetStream.manager;
    const { state } = await this.jetStream.ask(() => streams.info(stream, { subjects_filter }));
    return state.subjects ?? {};
  }

  async #purge(stream: string, filter: string): Promise<void> {
    await this.jetStream.ask(() => this.jetStream.manager.streams.purge(stream, { filter }));
  }

  async #ensure(
    name: string,
    subject: string,
    retention: StreamConfig['retention'],
    max_msgs_per_subject: number,
  ): Promise<void> {
    const wanted = { name, subjects: [subject], retention, max_msgs_per_subject };
    const { config } = await this.jetStream.ensureStream({ ...wanted, discard: 'new' });
    if (config.retention !== retention || config.max_msgs_per_subject !== max_msgs_per_subject) {
      const settings = `the retention ${retention} and a max_msgs_per_subject of ${max_msgs_per_subject}`;
      throw new Error(`the stream ${name} must have ${settings}`);
    }
    const hasSizeLimit = config.max_msgs > 0 || config.max_bytes > 0;
    if (config.max_age > 0 || (hasSizeLimit && config.discard !== 'new')) {
      const message = `the stream ${name} discards events unread; give it no max_age, and discard: new`;
      this.context.warn('unsafe-store', message);
    }
  }
}
