import type { ConsumerConfig, JetStreamClient, JetStreamManager } from '@nats-io/jetstream';
import { codeOf, CONSUMER_NOT_FOUND, STREAM_NOT_FOUND } from './jetstream-errors.js';
import type { NatsContext } from './context.js';
import { disjointFilters, singleFilter } from './subjects.js';

const NANOSECONDS_PER_MILLISECOND = 1e6;

const KEEP_FOR = 7 * 24 * 60 * 60 * 1000;

/** Short, because it is how long a node that crashed waits at its next start. */
export const ACK_WAIT = 3000;

/** The most events that a node has under way at once. */
const WINDOW = 1024;

/** The stream behind durable links, and this node's consumer of it. */
export class Stream {
  private constructor(
    private readonly context: NatsContext,
    readonly client: JetStreamClient,
    private readonly manager: JetStreamManager,
    readonly durable: string,
  ) {}

  static async open(context: NatsContext, durable: string): Promise<Stream> {
    let jetstream;
    try {
      ({ jetstream } = await import('@nats-io/jetstream'));
    } catch (cause) {
      throw new Error('durable needs the package @nats-io/jetstream; install it', { cause });
    }
    const client = jetstream(context.connection);
    const stream = new Stream(context, client, await client.jetstreamManager(), durable);
    await stream.ensure();
    return stream;
  }

  /** Creates what is missing. The limits of an existing stream are the operator's. */
  async ensure(): Promise<void> {
    const { storeName, prefix } = this.context;
    const { streams, consumers } = this.manager;
    await streams.info(storeName).catch((error) => {
      if (codeOf(error) !== STREAM_NOT_FOUND) throw error;
      const max_age = KEEP_FOR * NANOSECONDS_PER_MILLISECOND;
      return streams.add({ name: storeName, subjects: [`${prefix}.event.>`], max_age });
    });

    const wanted = { ...this.#filter(), ack_wait: ACK_WAIT * NANOSECONDS_PER_MILLISECOND };
    const existing = await consumers.info(storeName, this.durable).catch((error) => {
      if (codeOf(error) !== CONSUMER_NOT_FOUND) throw error;
    });
    if (existing && essence(existing.config) === essence(wanted)) return;

    // Made anew at the same place, since a 2.9 server accepts a changed filter but misapplies it.
    // A crash in between starts it from the first message: repeats, but no loss.
    if (existing) await consumers.delete(storeName, this.durable);
    const done = existing?.num_ack_pending ? existing.ack_floor : existing?.delivered;
    await consumers.add(storeName, {
      max_ack_pending: WINDOW,
      ...existing?.config,
      ...wanted,
      durable_name: this.durable,
      ack_policy: 'explicit',
      deliver_policy: done ? 'by_start_sequence' : 'all',
      opt_start_seq: done && done.stream_seq + 1,
      opt_start_time: undefined,
    });
  }

  /** One consumer takes all tags, for two would lose the order between them. */
  #filter(): Pick<ConsumerConfig, 'filter_subject' | 'filter_subjects'> {
    const { host, connection, prefix } = this.context;
    const toSubject = (filter: string): string => `${prefix}.event.${filter}`;
    const filters = disjointFilters(host.tags);
    const takesOneFilter = /^2\.\d\./.test(connection.info?.version ?? '');
    return takesOneFilter || filters.length === 1
      ? { filter_subject: toSubject(singleFilter(host.tags)), filter_subjects: undefined }
      : { filter_subject: undefined, filter_subjects: filters.map(toSubject) };
  }
}

function essence({ filter_subject, filter_subjects, ack_wait }: Partial<ConsumerConfig>): string {
  return JSON.stringify([filter_subjects?.toSorted() ?? [filter_subject], ack_wait]);
}
