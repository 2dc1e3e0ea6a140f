import type { ConstructorOptions } from 'pg-boss';
import { check, checkFunction } from '../../core/internal.js';
import type { Store, StoreConnection, StoreHost } from '../durable/store.js';
import { PostgresConnection } from './connection.js';
import { toDatabase } from './transactions.js';

/** pg-boss's options, and one of ours. They are not typed by pg-boss, which is an optional peer. */
export interface PostgresOptions {
  /** Gives the transaction that the sender is in, or `undefined`. A send's own option comes first. */
  transaction?: (() => unknown) | undefined;
  connectionString?: string | undefined;
  /** Holds all of the store's tables. Default `apollo_rxbus`. */
  schema?: string | undefined;
  [pgBossOption: string]: unknown;
}

const DEFAULTS: ConstructorOptions & { keepAlive: boolean; keepAliveInitialDelayMillis: number } = {
  // pg-boss migrates its schema, which another version of it in the same program would not survive.
  schema: 'apollo_rxbus',
  // The leases of a process that has died are found by these passes.
  superviseIntervalSeconds: 2,
  monitorIntervalSeconds: 1,
  // Finished jobs are deleted by this one.
  maintenanceIntervalSeconds: 60,
  // Or a query to a server that has vanished would wait for ever.
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  // The runner has a warning of its own, for a backlog that nobody reads.
  warningQueueSize: 2 ** 31 - 1,
  schedule: false,
  registerInstance: false,
  // Its spans would show each poll. A trace goes through the event's headers.
  openTelemetry: { enabled: false },
};

/**
 * A store in PostgreSQL, in which events commit with your data. It needs the package `pg-boss`,
 * and so Node 22.12 or later.
 *
 * @example
 * const store = await durable(bus, postgresStore(process.env.DATABASE_URL), { tags: 'order.*' });
 * await client.query('BEGIN');
 * await bus.sendAsync('order.placed', order, { transaction: client });
 * await client.query('COMMIT');
 */
export function postgresStore(options: string | PostgresOptions): Store {
  const isValid = options && (typeof options === 'string' || typeof options === 'object');
  check(isValid, "postgresStore's argument", "a connection string, or pg-boss's options");
  const { transaction: findAmbient, ...rest }: PostgresOptions =
    typeof options === 'string' ? { connectionString: options } : options;
  if (findAmbient !== undefined) checkFunction(findAmbient, 'transaction');
  checkNode();
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  return {
    name: 'postgres',
    open: (host) => open({ ...DEFAULTS, ...Object.fromEntries(given) }, host),
    findTransaction(own) {
      const transaction = own === undefined ? (findAmbient?.() ?? undefined) : own;
      return transaction === undefined ? undefined : toDatabase(transaction);
    },
  };
}

function checkNode(): void {
  const version = process.versions.node;
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12)) return;
  throw new Error(
    `apollo-rxbus: postgresStore needs Node 22.12 or later, as pg-boss does. This is ${version}.`,
  );
}

async function open(options: ConstructorOptions, host: StoreHost): Promise<StoreConnection> {
  const { PgBoss } = await import('pg-boss').catch((cause: Error) => {
    const mend = 'Install it with: npm install pg-boss@12';
    throw new Error(`apollo-rxbus: cannot load pg-boss (${cause.message}). ${mend}`, { cause });
  });
  const boss = new PgBoss(options);
  const warned = new Set<string>();
  // Some of what it emits is a plain copy of an error.
  boss.on('error', (cause: { message: string }) =>
    host.report(new Error(`apollo-rxbus: pg-boss failed: ${cause.message}`, { cause })),
  );
  boss.on('warning', ({ message }) => {
    const kind = message.replace(/\d+/g, '');
    if (!warned.has(kind)) host.warn('store-warning', `apollo-rxbus: pg-boss warns: ${message}`);
    warned.add(kind);
  });
  const connection = new PostgresConnection(boss, options.schema!, host);
  try {
    await connection.start();
  } catch (error) {
    await connection.close();
    throw error;
  }
  return connection;
}
