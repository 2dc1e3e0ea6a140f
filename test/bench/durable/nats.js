import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';

export { createStore } from '../../system/nats/store/create-store.js';

/** The JetStream client on a work queue, with one consumer. */
export async function openBare(servers, name) {
  const connection = await connect({ servers });
  const [client, manager] = [jetstream(connection), await jetstreamManager(connection)];
  await manager.streams.add({ name, subjects: [name], retention: 'workqueue' });
  await manager.consumers.add(name, { durable_name: 'billing', ack_policy: 'explicit' });
  const consumer = await client.consumers.get(name, 'billing');
  return {
    send: (data) => client.publish(name, JSON.stringify(data)),
    async read(handle, max_messages) {
      for await (const message of await consumer.consume({ max_messages })) {
        await handle(message.json());
        message.ack();
      }
    },
  };
}
