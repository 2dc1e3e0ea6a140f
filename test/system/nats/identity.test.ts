import { jetstream } from '@nats-io/jetstream';
import type { BusEvent } from 'apollo-rxbus';
import { expect, test } from 'vitest';
import { eventually } from '../../bridge/support.js';
import { service, setUpShop } from './support.js';

const headers = { tenant: 'acme' };

test('an id and headers stay through retries, parking and replay, also for an older message', async () => {
  const { server, web, connection, allAcknowledged } = await setUpShop();
  let id;
  web.bus.use({ send: (event, next) => ((id = event.id), next()) });
  await web.bus.sendAsync('shop.x', 'new', { headers });
  const old = '{"v":1,"from":"JlQBLx2BT7Hp","kind":"event","tag":"shop.x","seq":4,"data":"old"}';
  await jetstream(connection).publish('apollo.shop.event.shop.x', old);

  const seen: Record<string, unknown[]> = { new: [], old: [] };
  const join = (fails: boolean) => {
    const member = service();
    member.bus.on('shop.x', (age: string, event: BusEvent) => {
      seen[age]!.push([event.id, { ...event.headers }]);
      event.headers.changed = 'by a handler';
      if (fails) throw new Error('no');
    });
    return member.join(server, { durable: 'billing', retry: { attempts: 2, delay: () => 1 } });
  };
  await join(true);
  await allAcknowledged();
  expect(await (await join(false)).transport.replayFailed()).toBe(2);
  expect(seen).toEqual({
    new: Array(3).fill([id, headers]),
    old: Array(3).fill(['JlQBLx2BT7Hp:4', {}]),
  });
});

test('the bucket keeps the id and headers of a sticky value whose sender is gone', async () => {
  const { server, web } = await setUpShop();
  let id;
  web.bus.use({ send: (event, next) => ((id = event.id), next()) });
  web.bus.sendSticky('shop.x', 1, { headers });
  await web.link.close();
  const late = await service().join(server, {});
  const seen: unknown[] = [];
  late.bus.on('shop.x', (_data, event) => seen.push([event.id, event.headers]), { type: 'sticky' });
  await eventually(() => expect(seen).toEqual([[id, headers]]));
});
