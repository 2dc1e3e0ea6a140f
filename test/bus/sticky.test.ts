import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { microtasks, setUp } from '../support/bus.js';

describe('rule 6: sticky', () => {
  it.each([0, '', false, null, undefined, NaN])('stores and replays %s', (value) => {
    const { bus, log, record } = setUp();
    bus.sendSticky('a', 'older');
    bus.sendSticky('a', value);
    bus.on('a', record(), { type: 'sticky' });
    expect(log).toEqual([value]);
    expect(bus.getStickyEvent('a')).toBe(value);
  });

  it('stores before delivery, and is left alone by a plain send', () => {
    const { bus, log } = setUp();
    bus.on('a', () => log.push(bus.getStickyEvent('a')));
    bus.sendSticky('a', 1);
    bus.send('a', 2);
    expect(log).toEqual([1, 1]);
  });

  it('replays nothing to a normal receiver', () => {
    const { bus, log, record } = setUp();
    bus.sendSticky('a', 1);
    bus.on('a', record());
    expect(log).toEqual([]);
  });

  it.each([[['s.a', 's.b', 's.c']], [['s.*', 's.a']]])('replays oldest first to %j', (tags) => {
    const { bus, log, record } = setUp();
    ['s.a', 's.c', 'other', 's.b', 's.a'].forEach((tag) => bus.sendSticky(tag, tag));
    bus.on(tags, record(), { type: 'sticky' });
    bus.send('s.a', 'live');
    expect(log).toEqual(['s.c', 's.b', 's.a', 'live']);
  });

  it('finishes the replay before what its handler sends', () => {
    const { bus, log } = setUp();
    bus.sendSticky('a', 1);
    bus.sendSticky('b', 2);
    const handler = (n) => log.push(n) === 1 && bus.send('a', 3);
    bus.on(['a', 'b'], handler, { type: 'sticky' });
    expect(log).toEqual([1, 2, 3]);
  });

  it('gives a value once to a receiver that subscribes while it is being delivered', () => {
    const { bus, log, record } = setUp();
    bus.on('a', () => bus.on('a', record(), { type: 'sticky' }));
    bus.sendSticky('a', 1);
    expect(log).toEqual([1]);
  });

  it('removes what a sticky-remove receiver is handed, replayed or live', () => {
    const { bus, log, record } = setUp();
    bus.sendSticky('a', 1);
    bus.on('a', record(), { type: 'sticky-remove' });
    expect(bus.getStickyEvent('a')).toBeUndefined();
    bus.sendSticky('a', 2);
    expect([log, bus.getStickyEvent('a')]).toEqual([[1, 2], undefined]);
  });

  it('keeps a value newer than the one handed over', async () => {
    const { bus, log, record } = setUp();
    bus.sendSticky('a', 1);
    bus.on('a', record(), { type: 'sticky-remove', observeOn: 'computation', take: 1 });
    bus.sendSticky('a', 1);
    await microtasks();
    expect([log, bus.getStickyEvent('a')]).toEqual([[1], 1]);
  });

  it('keeps a value whose sticky-remove receiver left before its call', async () => {
    const { bus, record } = setUp();
    bus.sendSticky('a', 1);
    bus.on('a', record(), { type: 'sticky-remove', observeOn: 'computation' }).unbind();
    await microtasks();
    expect(bus.getStickyEvent('a')).toBe(1);
  });

  it('removes one value or all', () => {
    const { bus } = setUp();
    const stored = () => ['a', 'b', 'c'].map((tag) => bus.getStickyEvent(tag));
    ['a', 'b', 'c'].forEach((tag) => bus.sendSticky(tag, tag));
    bus.removeStickyEvent('b');
    expect(stored()).toEqual(['a', undefined, 'c']);
    bus.removeAllStickyEvents();
    expect(stored()).toEqual([undefined, undefined, undefined]);
  });

  it('hides a stored value of another type', () => {
    const { bus } = setUp();
    bus.sendSticky('a', 0);
    expect([bus.getStickyEvent('a', Number), bus.getStickyEvent('a', String)]).toEqual([
      0,
      undefined,
    ]);
  });
});

describe('stickyChanges', () => {
  it('gives the stored values, then each change, without receiving', () => {
    const { bus, log } = setUp();
    bus.sendSticky('a', 1);
    bus.stickyChanges.subscribe((change) => log.push(change));
    bus.sendSticky('b', 2);
    bus.removeStickyEvent('missing');
    bus.removeStickyEvent('a');
    bus.reset();
    expect(log).toEqual([
      { tag: 'a', data: 1, removed: false },
      { tag: 'b', data: 2, removed: false },
      { tag: 'a', data: undefined, removed: true },
      { tag: 'b', data: undefined, removed: true },
    ]);
    expect(bus.hasObservers()).toBe(false);
  });
});

it('replays to a pattern what a live send would have reached, as values come and go', () => {
  const path = (...segments: string[]) =>
    fc
      .array(fc.constantFrom(...segments), { minLength: 1, maxLength: 3 })
      .map((it) => it.join('.'));
  const step = fc.tuple(fc.boolean(), path('a', 'b', '*'), path('a', 'b', '*', '**'));
  const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
    const { bus } = setUp();
    let stored: string[] = [];
    for (const [isAdded, tag, pattern] of steps) {
      stored = [...stored.filter((it) => it !== tag), ...(isAdded ? [tag] : [])];
      if (isAdded) bus.sendSticky(tag, tag);
      else bus.removeStickyEvent(tag);
      const seen: unknown[] = [];
      const binder = bus.on(pattern, (data) => seen.push(data), { type: 'sticky' });
      const replayed = seen.splice(0);
      for (const each of stored) bus.send(each, each);
      binder.unbind();
      expect(replayed).toEqual(seen);
    }
  });
  fc.assert(property, { seed: 4 });
});
