import type { Apollo, BusEvent } from 'apollo-rxbus';
import { expect, test } from 'vitest';
import { eventually, fence, node, portPair, range } from '../support.js';
import { pair, type Ends } from './pair.js';

const headers = { tenant: 'acme', 'ü "\n': '€ "\n\\', empty: '', ['__proto__']: 'text' };

/** The id and headers of each event that passes this bus. */
function watch(bus: Apollo, tag = 'shop.x') {
  const seen: { id: string; headers: object }[] = [];
  const note = (_data: unknown, event: BusEvent) =>
    void seen.push({ id: event.id, headers: { ...event.headers } });
  bus.on(tag, note);
  return { seen };
}

const stickyOn = (bus: Apollo) =>
  new Promise((resolve) => {
    const take = (_data: unknown, { id, headers }: BusEvent) => resolve({ id, headers });
    bus.on('shop.x', take, { type: 'sticky' });
  });

export function identity(ends: Ends) {
  test('each event of a burst keeps its own id and headers, through a relay too', async () => {
    const { a, b } = await pair(ends);
    const [c, [near, far]] = [node(), portPair()];
    await Promise.all([b.join(near), c.join(far)]);
    const [atA, atB, atC] = [watch(a.bus), watch(b.bus), watch(c.bus)];
    for (const n of range(6)) a.bus.send('shop.x', n, n % 2 ? { headers } : {});
    await fence(a, b, c);
    expect(atA.seen.map((one) => one.headers)).toEqual(range(6).map((n) => (n % 2 ? headers : {})));
    expect(new Set(atA.seen.map(({ id }) => id)).size).toBe(6);
    expect([atB.seen, atC.seen]).toEqual([atA.seen, atA.seen]);
  });

  test("a request keeps them, with a send hook's headers, through a relay", async () => {
    const { a, b } = await pair(ends);
    const [c, [near, far]] = [node(), portPair()];
    await Promise.all([b.join(near), c.join(far)]);
    c.bus.respond('shop.ask', (_data, { id, headers }) => ({ id, headers }));
    // A relay does not wait for a link that is still connecting.
    await fence(a, b, c);
    let id;
    a.bus.use({ send: (event, next) => ((id = event.id), (event.headers.hook = 'a'), next()) });
    const answer = await a.bus.request('shop.ask', 1, { headers: { tenant: 'acme' } });
    expect(answer).toEqual({ id, headers: { tenant: 'acme', hook: 'a' } });
  });

  test.each(['before', 'after'])(
    'a sticky value from %s its link opened keeps them for late joiners',
    async (when) => {
      const [endA, endB] = await ends();
      const [a, b, c, [near, far]] = [node(), node(), node(), portPair()];
      if (when === 'after') await a.join(endA);
      a.bus.sendSticky('shop.x', 1, { headers });
      const sent = structuredClone(await stickyOn(a.bus));
      expect(sent).toMatchObject({ headers });
      if (when === 'before') await a.join(endA);
      await b.join(endB);
      expect(await stickyOn(b.bus)).toEqual(sent);
      b.bus.on('shop.x', (_data, event) => (event.headers.local = 'b'), { type: 'sticky' });
      await Promise.all([b.join(near), c.join(far)]);
      expect(await stickyOn(c.bus)).toEqual(sent);
    },
  );

  test('a bad id or bad headers are reported, and the event arrives without them', async () => {
    const { a, b, wire } = await pair(ends);
    const { seen } = watch(b.bus);
    const bad = [
      [{ headers: { n: 1 } }, 'headers of an incoming "shop.x": header "n" must be text'],
      [{ headers: ['a'] }, 'headers must be'],
      [{ headers: null }, 'headers must be'],
      [{ headers: { long: 'x'.repeat(9000) } }, 'within 8192'],
      [{ eventId: 7 }, 'id of an incoming "shop.x": eventId must be text'],
      [{ eventId: 'x'.repeat(2000) }, 'eventId must be text'],
    ] as const;
    for (const [at, [fields]] of bad.entries()) {
      const event = { v: 1, from: 'stranger', kind: 'event', tag: 'shop.x', seq: at + 1 };
      await wire.inject(JSON.stringify({ ...event, ...fields }));
    }
    await fence(a, b);
    expect(seen).toEqual(bad.map((_, at) => ({ id: `stranger:${at + 1}`, headers: {} })));
    await eventually(() =>
      expect(b.errors.map(({ error }) => error.message)).toEqual(
        bad.map(([, reason]) => expect.stringContaining(reason)),
      ),
    );
  });
}
