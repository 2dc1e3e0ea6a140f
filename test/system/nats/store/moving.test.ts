import { expect, test } from 'vitest';
import { eventually } from '../../../bridge/support.js';
import { allDone } from '../../../durable/contract/support.js';
import { operatorOf, service, setUpServer, tally } from '../support.js';
import { worker } from './support.js';

// The steps are those in docs/upgrading.md.
test.each([
  ['sender', true],
  ['receiver', true],
  ['sender', false],
])(
  'a move from service-wide names loses no event if the %s goes first (names recorded: %s)',
  async (first, recordsNames) => {
    const { server } = await setUpServer();
    const { allAcknowledged } = await operatorOf(server);
    const handled: number[][] = [];
    let sent = 0;
    let web: Pick<ReturnType<typeof service>, 'bus'>;
    const send = () =>
      Promise.all(Array.from({ length: 50 }, () => web.bus.sendAsync('shop.x', sent++)));

    /** Gives the way to stop it. */
    async function start(name: string, { hasStore = true, isServiceWide = true }) {
      const member = worker();
      handled.push(member.handled);
      if (name === 'billing' && hasStore) member.bind('billing.invoice');
      else if (name === 'billing') member.handle('shop.x');
      const store = hasStore ? await member.open(server) : undefined;
      const { link } = await member.join(server, { durable: isServiceWide ? name : undefined });
      if (name === 'web') web = member;
      return async () => {
        await link.close();
        await store?.close();
        expect(member.errors).toEqual([]);
      };
    }

    const stops = {
      web: await start('web', { hasStore: false }),
      billing: await start('billing', { hasStore: false }),
    };
    async function deploy(version: object) {
      for (const name of first === 'sender' ? ['web', 'billing'] : ['billing', 'web']) {
        await send();
        const stopOld = stops[name];
        [stops[name]] = await Promise.all([start(name, version), send()]);
        await send();
        await stopOld();
      }
    }
    await send();
    // So that a backlog waits under the old name throughout the first deploy.
    await stops.billing();

    const script = worker();
    script.bind('billing.invoice');
    if (recordsNames) await (await script.open(server)).close();
    await deploy({});
    await allAcknowledged('billing');
    await deploy({ isServiceWide: false });
    await send();

    await allDone(await worker().open(server));
    await eventually(() => expect(tally(sent, handled.flat()).lost).toBe(0));
    expect([sent, script.handled]).toEqual([700, []]);
  },
);

test('an event of the old name stays there while the store cannot take it', async () => {
  const { server } = await setUpServer();
  const { manager, allAcknowledged } = await operatorOf(server);
  const billing = worker();
  billing.bind('billing.invoice');
  await billing.open(server);
  await billing.join(server, {
    durable: 'billing',
    retry: { attempts: Infinity, delay: () => 50 },
  });
  await manager.streams.update('apollo-queue_shop', { max_msg_size: 1 });
  await (await service().join(server, { durable: 'web' })).sendAll(1);
  await eventually(() => expect(billing.errors).not.toEqual([]));
  await manager.streams.update('apollo-queue_shop', { max_msg_size: -1 });
  await allAcknowledged('billing');
  await eventually(() => expect(billing.handled).toEqual([0]));
});
