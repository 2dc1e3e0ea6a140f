import { afterEach, expect, it, vi } from 'vitest';
import { setUp, thrower } from '../support/bus.js';

afterEach(() => vi.unstubAllGlobals());

it('has one id for its watchers, receivers, failures and replays', async () => {
  const ids: string[] = [];
  const { bus } = setUp({ onError: (_error, { event }) => ids.push(event.id) });
  const note = (_data, { id }) => void ids.push(id);
  bus.on('t', thrower('plain'));
  bus.on('t', (_) => Promise.reject(new Error()));
  bus.on('t', note, { observeOn: 'io' });
  for (const way of ['send', 'sendSticky']) {
    bus[way]('t');
    await bus.drain();
  }
  bus.on('t', note, { type: 'sticky' });
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 0, 3, 3, 3, 3]);
});

it('has an id where there is no randomUUID', () => {
  vi.stubGlobal('crypto', {});
  const { bus, log } = setUp();
  bus.on('t', (_data, { id }) => log.push(id));
  for (let at = 0; at < 100; at++) bus.send('t');
  expect(new Set(log).size).toBe(100);
});

it('compares as a plain object, without its id, headers and attempt', () => {
  const { bus, log } = setUp();
  bus.on('t', (_data, event) => log.push(event, [event.id, event.headers, event.attempt]));
  bus.send('t', 1);
  expect(log).toStrictEqual([
    {
      tag: 't',
      data: 1,
      sticky: false,
      remote: false,
      origin: undefined,
      awaited: false,
      stopPropagation: expect.any(Function),
    },
    [expect.any(String), {}, 1],
  ]);
});

it('replays its headers', () => {
  const { bus, log } = setUp();
  bus.sendSticky('a.b', 1, { headers: { from: 'here' } });
  bus.on('a.*', (_data, { headers }) => log.push(headers), { type: 'sticky' });
  expect(log).toEqual([{ from: 'here' }]);
});
