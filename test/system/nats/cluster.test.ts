import { Kvm } from '@nats-io/kv';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { startCluster } from './server.js';
import { operatorOf, PERFECT, service, sleep, tally, type Server } from './support.js';

const ELECTIONS = 90_000;

/** Three servers, with the stream and the bucket on all of them. */
async function setUpCluster() {
  const servers = await startCluster();
  onTestFinished(async () => void (await Promise.all(servers.map((server) => server.stop()))));
  const operator = await operatorOf(servers[0]);
  await eventually(() => operator.addStream({ num_replicas: 3 }), ELECTIONS);
  const buckets = new Kvm(operator.connection);
  await eventually(() => buckets.create('apollo_shop', { replicas: 3 }), ELECTIONS);
  /** The leader that this info names, then the others. */
  const byRole = ({ cluster }: { cluster?: { leader?: string } }): [Server, Server, Server] => {
    const at = Number(cluster!.leader!.slice(1));
    return [servers[at], servers[(at + 1) % 3], servers[(at + 2) % 3]];
  };
  return { ...operator, byRole };
}

test("when a consumer's leader dies, the status tells, delivery resumes and nodes open", async () => {
  const { byRole, consumer, manager } = await setUpCluster();
  const [anyServer] = byRole(await manager.streams.info('apollo_shop'));
  await (await service().join(anyServer, { durable: 'billing' })).link.close();
  const [leader, survivor] = byRole(await consumer());
  const web = await service().join(survivor, { durable: 'web' });
  const billing = await service().handle('shop.x').join(survivor, { durable: 'billing' });
  const statuses: string[] = [];
  billing.link.status.subscribe((status) => statuses.push(status));
  web.bus.sendSticky('shop.state', 'kept');

  let sent = 0;
  const send = async (count: number) => {
    for (const end = sent + count; sent < end;) await web.bus.sendAsync('shop.x', sent++);
  };
  await send(200);
  await eventually(() => expect(billing.handled).toHaveLength(200));
  const operator = await operatorOf(survivor);
  await operator.allAcknowledged();
  await leader.kill();
  const tags = range(12)
    .map((n) => `area${n}.*`)
    .concat('shop.state');
  const opening = Promise.all(
    range(6).map((n) => service().join(survivor, { tags, durable: n % 2 ? `new${n}` : undefined })),
  );
  await send(200);

  await eventually(() => expect(tally(sent, billing.handled).lost).toBe(0), ELECTIONS);
  expect(tally(sent, billing.handled)).toEqual(PERFECT);
  expect(statuses).toEqual(['connected', 'disconnected', 'connected']);
  for (const { bus } of await opening) expect(bus.getStickyEvent('shop.state')).toBe('kept');
});

test('stores are made with three replicas, and one that has a single replica gets a warning', async () => {
  const servers = await startCluster();
  onTestFinished(async () => void (await Promise.all(servers.map((server) => server.stop()))));
  const { manager } = await operatorOf(servers[0]);
  // Once this works, all three servers can take a store.
  await eventually(() => manager.streams.add({ name: 'probe', num_replicas: 3 }), ELECTIONS);
  const join = (server: Server) => {
    const member = service();
    member.bus.on('shop.x', (n: number) => {
      if (isDown) throw new Error('down');
      member.handled.push(n);
    });
    return member.join(server, { durable: 'billing', ownEvents: 'stream', retry: { attempts: 1 } });
  };
  let isDown = true;
  const [one, other] = [await join(servers[0]), await join(servers[1])];
  await one.sendAll(20);
  await eventually(async () => expect(await one.transport.failed()).toHaveLength(20));
  for (const name of ['apollo_shop', 'KV_apollo_shop', 'apollo-parked_shop']) {
    expect((await manager.streams.info(name)).config.num_replicas, name).toBe(3);
  }
  // The sibling that did not make the parked stream finds it before it has a leader.
  const told = [...one.errors, ...other.errors].map((each) => String(each.error ?? each));
  expect(told.join()).toContain('gave up');
  expect(told.join()).not.toContain('jetstream is not enabled');
  isDown = false;
  await Promise.all([one, other].map(({ transport }) => transport.replayFailed()));
  expect(tally(20, [...one.handled, ...other.handled])).toMatchObject({ lost: 0, repeated: 0 });
  expect([...one.warnings, ...other.warnings]).toEqual([]);

  await manager.streams.update('apollo_shop', { num_replicas: 1 });
  const { warnings } = await service().join(servers[2], { durable: 'audit' });
  expect(warnings).toMatchObject([
    { code: 'unsafe-store', message: expect.stringContaining('apollo_shop has one replica') },
  ]);
});

test('sendAsync resolves only for what is stored, when a leader dies with no quorum', async () => {
  const { byRole, manager } = await setUpCluster();
  const [leader, ...followers] = byRole(await manager.streams.info('apollo_shop'));
  const web = await service().join(leader, { durable: 'web' });
  await web.sendAll(10);

  await Promise.all(followers.map((server) => server.kill()));
  const sending = web.bus.sendAsync('shop.x', 10);
  // Long enough for a resend to reach the leader, which still takes itself for one.
  expect(await Promise.race([sending, sleep(7000).then(() => 'waiting')])).toBe('waiting');
  await leader.kill();
  await Promise.all(followers.map((server) => server.start()));
  await leader.start();
  await sending;

  const billing = await service().handle('shop.x').join(leader, { durable: 'billing' });
  await eventually(() => expect(tally(11, billing.handled)).toEqual(PERFECT), ELECTIONS);
});
