import type { Db, Job, PgBoss } from 'pg-boss';
import { messageOf } from '../bridge/errors.js';
import { Changes, ignore } from '../bridge/waiting.js';
import type {
  Claim,
  Delivery,
  OutgoingEvent,
  StoreConnection,
  StoredName,
  StoreHost,
} from '../durable/store.js';
import { untilOrAborted } from '../durable/timers.js';
import { Batcher } from './batcher.js';
import { expressionsOf, MAX_LENGTH, queueOf, toRow, type EventRow } from './rows.js';
import { CHANNEL, FORMAT_VERSION, ORDERED, statementsFor, type Statements } from './sql.js';
import { writeInTransaction } from './transactions.js';

/** Nothing notifies of a lease that has run out. In milliseconds. */
const POLLING_INTERVAL = 1000;

/** The runner counts attempts, so pg-boss must never give up. It allows no shorter heartbeat. */
const QUEUE_OPTIONS = { retryLimit: 2 ** 31 - 1, heartbeatSeconds: 10 };

const UNIQUE_VIOLATION = '23505';

interface JobData {
  readonly event: string;
  readonly note?: string;
}

type Lease = Delivery & { readonly job: Job<JobData> };

/** What this connection knows of a queue that it reads. */
interface Reading {
  readonly finished: Batcher<Job<JobData>>;
  policy?: string;
  /** Whether a fetch has found nothing since the last claim. */
  wasEmpty?: boolean;
  /** Whether there has been a notification since the last fetch began. */
  isWoken?: boolean;
}

/** A pg-boss queue for each name. */
export class PostgresConnection implements StoreConnection {
  id = '';
  readonly #reader = crypto.randomUUID();
  readonly #sql: Statements;
  readonly #writes = new Batcher<EventRow>(
    (rows) => this.#query('write', JSON.stringify(rows), null),
    MAX_LENGTH,
  );
  readonly #readings = new Map<string, Reading>();
  readonly #changes = new Changes();
  #listening: { close(): Promise<void> } | undefined;

  constructor(
    private readonly boss: PgBoss,
    schema: string,
    private readonly host: StoreHost,
  ) {
    this.#sql = statementsFor(schema);
  }

  async start(): Promise<void> {
    await this.boss.start();
    // Looked for first, since a role that may not create tables may still use them.
    const [installed] = await this.#query<{ found: boolean }>('isInstalled');
    if (!installed?.found) await this.#query('install');
    const [identity] = await this.#query<{ version: number; id: string }>('identity');
    if (identity?.version !== FORMAT_VERSION) {
      const versions = `version ${identity?.version}, and this release reads ${FORMAT_VERSION}`;
      throw new Error(`apollo-rxbus: the store's tables are of ${versions}`);
    }
    this.id = identity.id;
    await this.#listen().catch((error) => {
      const message = `cannot LISTEN, so events may wait a second: ${messageOf(error)}`;
      this.host.warn('store-warning', `apollo-rxbus: ${message}`);
    });
  }

  async write(event: OutgoingEvent, transaction: unknown): Promise<void> {
    const row = toRow(event);
    if (!transaction) return this.#writes.add(row, row.body.length + row.tag.length);
    await writeInTransaction(transaction as Db, this.#sql.write, JSON.stringify([row]));
  }

  async claim(name: string, { tags, isOrdered }: Claim): Promise<string[]> {
    const queue = queueOf(name);
    const values = [queue, this.#reader, name, tags, expressionsOf(tags), isOrdered];
    const claim = (): Promise<{ tags: string[]; is_ordered: boolean }[]> =>
      this.#query('claim', ...values);
    let claims = await claim();
    if (claims.length === 0) {
      await this.boss.createQueue(queue, { ...QUEUE_OPTIONS, policy: policyOf(isOrdered) });
      claims = await claim();
    }
    await this.#setPolicy(queue, policyOf(claims.some((each) => each.is_ordered)));
    return claims.flatMap((each) => each.tags);
  }

  async recordedAt(name: string): Promise<number> {
    const [queue] = await this.#query<{ time: number }>('recordedAt', queueOf(name));
    return queue?.time ?? -Infinity;
  }

  async release(name: string): Promise<void> {
    await this.#query('release', queueOf(name), this.#reader);
  }

  async take(name: string, max: number, signal: AbortSignal): Promise<Lease[]> {
    const queue = queueOf(name);
    const reading = this.#readingOf(queue);
    reading.isWoken = false;
    let jobs = reading.policy === ORDERED ? await this.#fetchHead(queue) : [];
    if (jobs.length === 0) jobs = await this.boss.fetch<JobData>(queue, { batchSize: max });
    if (jobs.length > 0) return jobs.map((job) => this.#lease(job, reading));

    reading.wasEmpty = true;
    await untilOrAborted(this.#changes, signal, () => reading.isWoken, POLLING_INTERVAL);
    return [];
  }

  async renew(name: string, deliveries: Delivery[]): Promise<void> {
    const jobs = (deliveries as Lease[]).map(({ job }) => job);
    await this.boss.touch(queueOf(name), jobs);
  }

  status(): Promise<StoredName[]> {
    return this.#query('status');
  }

  async parked(name: string): Promise<Pick<Delivery, 'text' | 'note'>[]> {
    const rows = await this.#query<{ data: JobData }>('parked', queueOf(name));
    return rows.map(({ data }) => ({ text: data.event, note: data.note }));
  }

  async replay(name: string): Promise<number> {
    const [replayed] = await this.#query<{ count: number }>('replay', queueOf(name));
    return replayed!.count;
  }

  forget(name: string): Promise<void> {
    return this.boss.deleteQueue(queueOf(name));
  }

  async close(): Promise<void> {
    await this.#listening?.close();
    await this.boss.stop({ graceful: false });
  }

  async #listen(): Promise<void> {
    const database = this.boss.getDb();
    if (!database.listen) throw new Error('the db option has no listen method');
    const wake = (queue: string): void => {
      const reading = this.#readings.get(queue);
      if (reading) reading.isWoken = true;
      this.#changes.notify();
    };
    const wakeAll = (): void => [...this.#readings.keys()].forEach(wake);
    this.#listening = await database.listen(CHANNEL, wake, wakeAll);
  }

  /** A job that was written while the policy changed is not fetched, so empty fetches look for one. */
  async #setPolicy(queue: string, policy: string): Promise<void> {
    const reading = this.#readingOf(queue);
    const isNew = reading.policy !== policy;
    if (isNew || reading.wasEmpty) await this.#query('setPolicy', queue, policy);
    // This has pg-boss read the policy anew.
    if (isNew) await this.boss.updateQueue(queue, QUEUE_OPTIONS);
    reading.policy = policy;
    reading.wasEmpty = false;
  }

  /** A unique index refuses a second active job, so the loser of a race gets none. */
  #fetchHead(queue: string): Promise<Job<JobData>[]> {
    return this.#query<Job<JobData>>('fetchHead', queue).catch((error: { code?: string }) => {
      if (error.code === UNIQUE_VIOLATION) return [];
      throw error as Error;
    });
  }

  #lease(job: Job<JobData>, { finished }: Reading): Lease {
    const change = async (statement: keyof Statements, ...values: unknown[]): Promise<void> => {
      await this.#query(statement, job.name, job.id, job.retryCount, ...values);
    };
    // Polling makes up for a wake-up that fails.
    const wakeAll = (): void => void this.#query('wake', job.name).catch(ignore);
    return {
      job,
      text: job.data.event,
      count: job.retryCount + 1,
      note: job.data.note,
      saveNote: (note) => change('saveNote', note),
      finish: () => finished.add(job),
      park: (note) => change('park', note),
      async putBack(note, delay) {
        await change('putBack', note, delay);
        setTimeout(wakeAll, delay + 1).unref();
      },
    };
  }

  #readingOf(queue: string): Reading {
    const reading = this.#readings.get(queue) ?? {
      finished: new Batcher<Job<JobData>>((jobs) => this.boss.complete(queue, jobs)),
    };
    this.#readings.set(queue, reading);
    return reading;
  }

  async #query<Row>(statement: keyof Statements, ...values: unknown[]): Promise<Row[]> {
    const { rows } = await this.boss.getDb().executeSql(this.#sql[statement], values);
    return rows as Row[];
  }
}

function policyOf(isOrdered: boolean): string {
  return isOrdered ? ORDERED : 'standard';
}
