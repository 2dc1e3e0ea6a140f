import { connect } from '@nats-io/transport-node';
import { natsStore } from 'apollo-rxbus/nats';

export async function createStore(servers, name) {
  const connection = await connect({ servers, maxReconnectAttempts: -1, reconnectTimeWait: 200 });
  return natsStore(connection, { name });
}
