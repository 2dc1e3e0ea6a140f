// What counts as an attempt of a durable event, and replays by several processes.
import { expect, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { service, setUpShop, sleep, startWorker, tally, type Server } from './support.js';

const BILLING = { durable: 'billing', ackWait: 1000 };

test('an event that kills its process is parked, and those beside it are handled', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  await web.sendAll(40);
  const handled: number[] = [];
  const settings = { diesAt: 20, options: { ackWait: 1000, retry: { attempts: 2 } } };
  const { transport } = await service().join(server, BILLING);
  const workers = [await startWorker(server, settings, handled)];
  await eventually(async () => {
    if (workers.at(-1)!.child.signalCode)
      workers.push(await startWorker(server, settings, handled));
    const error = { message: expect.stringContaining('times with no result') };
    expect(await transport.failed()).toMatchObject([{ data: 20, error }]);
    expect(tally(40, [20, ...handled]).lost).toBe(0);
  }, 60_000);
  await allAcknowledged();
  // Two attempts, the last try once it is parked, and a process that lives.
  expect(workers.length).toBeLessThanOrEqual(4);
  await eventually(() =>
    expect(workers.flatMap((one) => one.warnings)).toContain('crash-suspected'),
  );
});

test('passing an event on spends none of its attempts', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const options = { ...BILLING, retry: { attempts: 3, delay: () => 1 } };
  for (let n = 0; n < 3; n++) await service().handle('shop.other').join(server, options);
  const worker = service();
  const tries: number[] = [];
  worker.bus.on('shop.x', (n: number) => Promise.reject(new Error(`try ${tries.push(n)}`)));
  const { transport, warnings } = await worker.join(server, options);
  await web.sendAll(20);
  await allAcknowledged();
  expect(range(20).map((n) => tries.filter((one) => one === n).length)).toEqual(Array(20).fill(3));
  expect([(await transport.failed()).length, warnings]).toEqual([20, []]);
});

async function setUpParked(count: number) {
  const shop = await setUpShop();
  const first = await service().join(shop.server, { ...BILLING, retry: { attempts: 1 } });
  first.bus.on('shop.x', (_data) => Promise.reject(new Error('no')));
  await shop.web.sendAll(count);
  await shop.allAcknowledged();
  await first.link.close();
  return shop;
}

function joinWith(server: Server, handle: (n: number) => unknown) {
  const member = service();
  member.bus.on('shop.x', handle);
  return member.join(server, BILLING);
}

test('two processes that replay at once handle each event once, and count no failure', async () => {
  const { server } = await setUpParked(50);
  const handled: number[] = [];
  const handle = async (n: number) => {
    if (n >= 40) throw new Error('again');
    // Longer than the lock would last if its holder were dead.
    if (n === 0) await sleep(2500);
    handled.push(n);
  };
  const members = [await joinWith(server, handle), await joinWith(server, handle)];
  const counts = await Promise.all(members.map(({ transport }) => transport.replayFailed()));
  expect([counts.sort(), handled]).toEqual([[0, 40], range(40)]);
  expect(await members[0]!.transport.failed()).toHaveLength(10);
});

test('a replay that was cut off does not block the next', async () => {
  const { server } = await setUpParked(3);
  const started = gate();
  const first = await joinWith(server, () => (started.open(), new Promise(() => {})));
  void first.transport.replayFailed();
  await started.promise;
  await first.connection.close();
  first.bus.reset();
  const second = await joinWith(server, () => {});
  expect(await second.transport.replayFailed()).toBe(3);
});
