import { setTimeout as sleep } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';
import { Apollo, type BusEvent } from 'apollo-rxbus';
import { durable, type OpenStore } from 'apollo-rxbus/durable';
import { postgresStore } from 'apollo-rxbus/postgres';
import { fromPglite } from 'pg-boss';
import { say } from '../terminal/narration.js';

const database = new PGlite(process.argv[2]);
await database.exec('CREATE TABLE IF NOT EXISTS orders (id int PRIMARY KEY)');

const bus = new Apollo({
  onError: (error, { receiver }) => say('onError', `${receiver}: ${String(error)}`, 'red'),
});

function invoice(id: number): void {
  say('Billing', `writes the invoice for order ${id}`);
}

function mail(id: number, { attempt }: BusEvent): void {
  if (id === 3 && attempt < 3) throw new Error('the mail server is down');
  say('Mail', `confirms order ${id} in attempt ${attempt}`);
}

bus.on('order.placed', invoice, { durable: 'billing.invoice', backpressure: 'buffer' });
bus.on('order.placed', mail, { durable: 'mail.confirm' });

// With a server, this would be postgresStore('postgres://…').
const postgres = postgresStore({ db: fromPglite(database), backend: 'pglite' });
const store: OpenStore = await durable(bus, postgres, { tags: 'order.*' });

/** The row and the event commit together, or neither does. */
export function placeOrders(ids: number[], pay = (): void => {}): Promise<void> {
  return database.transaction(async (transaction) => {
    for (const id of ids) {
      await transaction.query('INSERT INTO orders VALUES ($1)', [id]);
      await bus.sendAsync('order.placed', id, { transaction });
      say('Checkout', `sends order ${id}`);
    }
    pay();
  });
}

export async function untilAllIsHandled(): Promise<void> {
  while ((await store.status()).some(({ waiting }) => waiting > 0)) await sleep(50);
}

export async function closeShop(): Promise<void> {
  await store.close();
  await database.close();
}
