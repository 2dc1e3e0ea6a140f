import { Kvm } from '@nats-io/kv';
import { nats } from 'apollo-rxbus/nats';
import { expect, test } from 'vitest';
import { eventually, fence, node, portPair, range, reaches } from '../../bridge/support.js';
import { connectTo, setUpServer } from './support.js';

test('a node gets no traffic that its tags do not ask for', async () => {
  const { join } = await setUpServer();
  const a = await join({ tags: '**' });
  const b = await join({ tags: ['shop.fence', 'shop.**.end', 'stock.*'] });
  const before = b.connection.stats().inMsgs;
  for (const tag of ['shop.a', 'shop.a.b', 'stock.a.b', 'other', 'stock.>.x']) {
    a.bus.send(tag);
    a.bus.sendSticky(tag);
    await a.bus.request(tag).catch(() => {});
  }
  await fence(a, b);
  expect(b.connection.stats().inMsgs - before).toBe(1);
});

test('sticky values outlive every node, and are there when bridge() resolves', async () => {
  const { join } = await setUpServer();
  const tags = ['shop.**', 'é: *>'];
  const a = await join({ tags });
  for (const n of range(300)) a.bus.sendSticky(`shop.${n % 150}`, n);
  a.bus.sendSticky('é: *>', 1n);
  a.bus.removeStickyEvent('shop.0');
  await a.link.close();

  const late = node();
  late.bus.sendSticky('shop.0', 'default');
  await join({ tags }, late);
  const stored = ['shop.0', 'shop.149', 'é: *>'].map((tag) => late.bus.getStickyEvent(tag));
  expect(stored).toEqual([undefined, 299, 1n]);
  expect([...a.errors, ...late.errors]).toEqual([]);
});

test('after a race among three nodes the bucket holds what they agree on', async () => {
  const { join } = await setUpServer();
  const racers = await Promise.all(range(3).map(() => join()));
  for (const n of range(90)) racers[n % 3]!.bus.sendSticky('shop.x', n);
  for (const { bus } of racers)
    await eventually(() => expect(bus.getStickyEvent('shop.x')).toBe(89));
  await Promise.all(racers.map(({ link }) => link.close()));
  expect((await join()).bus.getStickyEvent('shop.x')).toBe(89);
});

test('an entry in a later format is reported, and no default replaces it', async () => {
  const { server, join } = await setUpServer();
  const bucket = await new Kvm(await connectTo(server)).create('apollo_shop');
  await bucket.put('shop.x', '{"v":2,"tag":"shop.x"}');
  const a = node();
  a.bus.sendSticky('shop.x', 'default');
  await (await join({}, a)).link.close();
  expect(a.errors).toMatchObject([{ tag: 'shop.x' }]);
  expect((await bucket.get('shop.x'))!.json()).toMatchObject({ v: 2 });
});

test('each request goes to one responder, and the load is spread', async () => {
  const { join } = await setUpServer();
  const [caller, ...responders] = await Promise.all(range(4).map(() => join()));
  let runs = 0;
  responders.forEach(({ bus }, n) => bus.respond('shop.ask', () => (runs++, n)));
  await Promise.all(responders.map(({ connection }) => connection.flush()));
  const answers = await Promise.all(range(100).map(() => caller!.bus.request('shop.ask')));
  expect([runs, new Set(answers).size]).toEqual([100, 3]);
});

test('requests go on to another node while responders leave', async () => {
  const { join } = await setUpServer();
  const [caller, steady] = [await join(), await join()];
  steady.bus.respond('shop.ask', () => 'answered');
  for (const round of range(10)) {
    const leaving = await join();
    const binder = leaving.bus.respond('shop.ask', () => 'answered');
    await leaving.connection.flush();
    const ask = () => caller.bus.request('shop.ask', 0, { timeout: 15_000 });
    const answers = Promise.all(range(20).map(() => ask().catch((error) => error.code)));
    // Each round leaves at a later step of the exchange.
    for (let step = 0; step < round >> 1; step++) await new Promise(setImmediate);
    if (round % 2) binder.unbind();
    await leaving.link.close();
    expect((await answers).filter((one) => one !== 'answered' && one !== 'unbound')).toEqual([]);
  }
});

test('a worker behind a NATS node sends, receives, asks and answers', async () => {
  const { join } = await setUpServer();
  const [far, main, worker] = [await join(), await join(), node()];
  const [mainEnd, workerEnd] = portPair();
  await Promise.all([main.join(mainEnd), worker.join(workerEnd)]);
  worker.bus.respond('shop.worker', () => 'worker');
  far.bus.respond('shop.far', () => 'far');
  worker.bus.sendSticky('shop.up', 1);
  await fence(worker, main, far);
  far.bus.send('shop.down', 2);
  expect(await far.bus.request('shop.worker')).toBe('worker');
  expect(await worker.bus.request('shop.far')).toBe('far');
  await expect(far.bus.request('shop.none')).rejects.toMatchObject({ code: 'no-responder' });
  expect([far.values(), worker.values()]).toEqual([[1], [2]]);
});

test('a value over the size limit is reported, connected or not', async () => {
  const { server, join } = await setUpServer();
  const a = await join();
  const large = '€'.repeat(400_000);
  a.bus.send('shop.fits', 'x'.repeat(1_000_000));
  a.bus.send('shop.online', large);
  a.bus.respond('shop.ask', () => large);
  await expect((await join()).bus.request('shop.ask')).rejects.toThrow(/"shop.ask".*size limit/);
  await server.kill();
  await reaches(a.link, 'disconnected');
  a.bus.sendSticky('shop.offline', large);
  await a.link.close();
  expect(a.bus.getStickyEvent('shop.offline')).toBe(large);
  expect(a.errors.map(({ tag }) => tag)).toEqual(['shop.online', 'shop.ask', 'shop.offline']);
});

test.each(['€\n', 'e\n'])('a burst of %j is packed to fit a small server limit', async (unit) => {
  const { join } = await setUpServer({ config: 'max_payload: 2048' });
  const [a, b] = [await join(), await join()];
  const texts = range(500).map((n) => unit.repeat(n % 300));
  texts.forEach((text, n) => a.bus.send(`shop.${n % 5 && 1}`, text));
  await fence(a, b);
  expect(b.values()).toEqual(texts);
});

test('what is sent in an outage waits, bounded, and leaves in order afterwards', async () => {
  const { server, join } = await setUpServer();
  const a = await join({ maxBuffered: 100 });
  const statuses: string[] = [];
  a.link.status.subscribe((status) => statuses.push(status));
  // On the same connection, so that it is back when the sender is.
  const b = node();
  await b.join(nats(a.connection, { name: 'shop' }));
  b.bus.respond('shop.ask', () => 'back');
  await server.kill();
  await reaches(a.link, 'disconnected');
  const sending = Promise.all(range(100).map((n) => a.bus.sendAsync('shop.x', n)));
  a.bus.send('shop.overflow');
  const answer = a.bus.request('shop.ask');
  await server.start();
  await sending;
  expect(await answer).toBe('back');
  expect(b.values()).toEqual(range(100));
  expect(a.errors).toMatchObject([{ tag: 'shop.overflow' }]);
  expect(statuses).toEqual(['connected', 'disconnected', 'connected']);
});

test('sticky values agree after an outage, even if the server lost its files', async () => {
  const { server, join } = await setUpServer();
  const [a, b] = [await join(), await join()];
  a.bus.sendSticky('shop.old', 0);
  await fence(a, b);
  await server.kill();
  await Promise.all([a, b].map(({ link }) => reaches(link, 'disconnected')));
  a.bus.sendSticky('shop.x', 'earlier');
  b.bus.sendSticky('shop.x', 'later');
  server.wipe();
  await server.start();
  for (const { bus } of [a, b, await join()]) {
    const stored = () => ['shop.old', 'shop.x'].map((tag) => bus.getStickyEvent(tag));
    await eventually(() => expect(stored()).toEqual([0, 'later']));
  }
});

test('nodes that reconnect while sticky values keep changing go on storing theirs', async () => {
  const { server, join } = await setUpServer();
  const nodes = [await join(), await join(), await join()];
  let n = 0;
  const change = () => nodes.forEach(({ bus }) => bus.sendSticky(`shop.${n % 5}`, n++));
  const changing = setInterval(change, 1);
  try {
    for (let restart = 0; restart < 12; restart++) {
      await server.kill();
      await Promise.all(nodes.map(({ link }) => reaches(link, 'disconnected')));
      await server.start();
      await Promise.all(nodes.map(({ link }) => reaches(link, 'connected')));
      nodes.forEach(({ bus }, at) => bus.sendSticky(`shop.own${at}`, restart));
      const bucket = await new Kvm(nodes[0]!.connection).open('apollo_shop');
      const stored = (at: number) =>
        bucket.get(`shop.own${at}`).then((entry) => entry?.json<any>().data);
      const all = () => Promise.all(range(3).map(stored));
      await expect.poll(all, { timeout: 30_000 }).toEqual([restart, restart, restart]);
    }
  } finally {
    clearInterval(changing);
  }
});

test('closing the connection closes the link, and what was waiting is reported', async () => {
  const { server, join } = await setUpServer();
  const a = await join();
  await server.kill();
  await reaches(a.link, 'disconnected');
  await expect(a.join(nats(a.connection, { name: 'other' }))).rejects.toThrow('cannot open nats');
  a.bus.send('shop.x');
  await a.connection.close();
  await reaches(a.link, 'closed');
  await eventually(() => expect(a.errors).toMatchObject([{ tag: 'shop.x' }]));
});

test.each([undefined, 'a'])(
  'all that is unsent is reported when close() resolves',
  async (durable) => {
    const a = await (await setUpServer()).join({ durable });
    a.bus.send('shop.x');
    a.bus.sendSticky('shop.y');
    await a.connection.close();
    await a.link.close();
    expect(a.errors.map(({ tag }) => tag).sort()).toEqual(['shop.x', 'shop.y']);
  },
);

test.each([0, 1, 2, 4, 7, 11])(
  'bridge() settles if the connection closes at step %i',
  async (steps) => {
    const connection = await connectTo((await setUpServer()).server);
    const opening = node().join(nats(connection, { name: 'shop' }));
    const ended = opening.then(
      (link) => reaches(link, 'closed'),
      (error) => error.message,
    );
    for (let step = 0; step < steps; step++) await connection.flush();
    await connection.close();
    expect(await ended).toMatch(/^closed$|cannot open nats/);
  },
);

test('without JetStream events flow, and a sticky value says that it is not stored', async () => {
  const { join } = await setUpServer({ jetStream: false });
  const [a, b] = [await join(), await join()];
  a.bus.send('shop.x', 1);
  a.bus.sendSticky('shop.y', 2);
  await eventually(() => expect(a.errors[0]?.error.message).toMatch(/"shop.y".*not enabled/));
  await eventually(() => expect(b.values()).toEqual([1, 2]));
  await expect(join({ durable: 'c' })).rejects.toThrow('not enabled');
});

test("the server's permissions fail the opening, or are reported", async () => {
  const deny = (tag: string) => `{ deny: "apollo.shop.event.${tag}" }`;
  const permissions = `{ publish: ${deny('shop.no')}, subscribe: ${deny('secret')} }`;
  const config = `no_auth_user: u\nauthorization { users: [{ user: u, permissions: ${permissions} }] }`;
  const { join } = await setUpServer({ config });
  await expect(join({ tags: 'secret' })).rejects.toThrow('Permissions Violation');
  const a = await join();
  a.bus.send('shop.no');
  await eventually(() => expect(a.errors[0]?.error.message).toContain('shop.no'));
});

test('wrong arguments are named', () => {
  const connection: any = { publish() {} };
  expect(() => nats(Promise.resolve() as any, { name: 'a' })).toThrow('connection must be');
  expect(() => nats(connection, { name: 'a.>' })).toThrow('name must be');
  expect(() => nats(connection, { name: 'a', durable: 'b c' })).toThrow('durable must be');
});
