import { connect, type NatsConnection } from '@nats-io/transport-node';
import { natsStore } from 'apollo-rxbus/nats';
import { beforeAll } from 'vitest';
import { storeContract } from '../../../durable/contract/contract.js';
import { startServer } from '../server.js';

let connection: NatsConnection;
let places = 0;

beforeAll(async () => {
  const server = await startServer();
  connection = await connect({ servers: server.address });
  return () => connection.close().then(() => server.stop());
});

storeContract('natsStore', () => {
  const name = `place${++places}`;
  return { store: () => natsStore(connection, { name }) };
});
