import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect } from 'vitest';
import { faultSuite, survive } from '../../durable/faults.js';
import { casesOn, eventually } from '../../durable/scene.js';
import { startCluster, startServer } from '../server.js';

const harness = { storeModule: new URL('create-store.js', import.meta.url), tooLarge: 2_000_000 };

/** Three servers, of which `kill` ends the one that leads the queue. */
async function startThree() {
  const servers = await startCluster();
  const address = servers.map((server) => server.address);
  const connection = await connect({ servers: address, maxReconnectAttempts: -1 });
  const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 2000 });
  // Once this works, all three servers can take a stream.
  await eventually(() => manager.streams.add({ name: 'probe', num_replicas: 3 }));
  let victim: (typeof servers)[number];
  return {
    address,
    streams: () => manager.streams.list().next(),
    async kill() {
      const queue = (await this.streams()).find(({ config }) => config.name.includes('queue'))!;
      victim = servers[Number(queue.cluster!.leader!.slice(1))];
      await victim.kill();
    },
    start: () => victim.start(),
    stop: () => Promise.all([connection.close(), ...servers.map((server) => server.stop())]),
  };
}

casesOn({ ...harness, startServer: startThree })(
  'a cluster loses its leader',
  (scene) =>
    survive(scene, async () => {
      const streams = await scene.server.streams();
      expect(streams.map(({ config }) => config.num_replicas)).toEqual([3, 3, 3]);
      await scene.server.kill();
    }),
  { ownServer: true },
);

faultSuite({ ...harness, startServer });
