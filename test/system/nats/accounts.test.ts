import { expect, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { freePorts } from './server.js';
import { operatorOf, service, setUpServer } from './support.js';

const tags = range(12).map((n) => `area${n}.*`);

async function setUpAccount(limits: string) {
  const account = `accounts { shop { jetstream { ${limits} }, users: [{ user: u }] } }`;
  return (await setUpServer({ config: `${account}\nno_auth_user: u` })).server;
}

test.each([
  'max_bytes_required: true',
  'max_bytes_required: true, max_file: 8MB',
  'max_bytes_required: true, disk_max_stream_bytes: 1MB',
  'max_consumers: 10',
])('with %s, a node with 12 tags opens, and stores all three kinds of data', async (limits) => {
  const server = await setUpAccount(limits);
  const plain = await service().join(server, { tags });
  const billing = await service().join(server, { tags, durable: 'b', retry: { attempts: 1 } });
  billing.bus.on('area3.x', (_data) => Promise.reject(new Error('no')));
  plain.bus.sendSticky('area11.x', 'kept');
  plain.bus.send('area3.x', 3);
  await plain.link.close();
  await eventually(async () => expect(await billing.transport.failed()).toHaveLength(1));
  expect((await service().join(server, { tags })).bus.getStickyEvent('area11.x')).toBe('kept');
  expect(plain.errors).toEqual([]);
});

test('a node that gets no watcher still follows the bucket', async () => {
  const server = await setUpAccount('max_consumers: 1');
  const { manager } = await operatorOf(server);
  await service().join(server, { tags });
  await eventually(async () =>
    expect((await manager.streams.info('KV_apollo_shop')).state.consumer_count).toBe(1),
  );
  const second = await service().join(server, { tags });
  // A default travels by the bucket alone.
  const third = service();
  third.bus.sendSticky('area0.x', 'default');
  await third.join(server, { tags });
  await eventually(() => expect(second.bus.getStickyEvent('area0.x')).toBe('default'));
  expect(second.errors).toEqual([]);
});

test('with no room for a bucket a node opens, and a sticky value says so', async () => {
  const { bus, errors } = await service().join(await setUpAccount('max_streams: 1'), {
    durable: 'billing',
  });
  expect(errors).toEqual([]);
  bus.sendSticky('shop.x', 1);
  await eventually(() =>
    expect(errors[0]?.error.message).toMatch(/not stored.*refuses the bucket/),
  );
});

test("a node on a leaf server uses its hub's domain", async () => {
  const address = `127.0.0.1:${(await freePorts(1))[0]}`;
  const { server: hub } = await setUpServer({
    config: `jetstream { domain: hub }\nleafnodes { listen: "${address}" }`,
  });
  const { server: leaf } = await setUpServer({
    config: `jetstream { domain: leaf }\nleafnodes { remotes: [{ url: "nats://${address}" }] }`,
  });
  const central = await service().join(hub, { durable: 'web' });
  central.bus.sendSticky('shop.state', 'central');
  await central.sendAll(3);
  const { connection, manager } = await operatorOf(leaf);
  await eventually(() => connection.request('$JS.hub.API.INFO'));

  const edge = await service().handle('shop.x').join(leaf, { durable: 'edge', domain: 'hub' });
  await eventually(() => expect(edge.handled).toEqual([0, 1, 2]));
  expect(edge.bus.getStickyEvent('shop.state')).toBe('central');
  edge.bus.sendSticky('shop.state', 'edge');
  await edge.link.close();
  expect((await service().join(hub, {})).bus.getStickyEvent('shop.state')).toBe('edge');
  expect([...central.warnings, ...edge.warnings]).toEqual([]);
  expect([edge.errors, await manager.streams.names().next()]).toEqual([[], []]);
});
