import { describe, expect, it } from 'vitest';
import { isCollected } from '../support/garbage.js';
import { setUpBound } from './set-up.js';
import { Twin as SecondTwin } from './subscribers/base.js';
import { Listener, Profile, Threads } from './subscribers/delivery.js';
import { Novels, Titles } from './subscribers/heirs.js';
import { Overriding, Plain, Retagged, Twin, Wrapped } from './subscribers/inheritance.js';
import { Novel } from './subscribers/novel.js';
import { Discounts, Prices } from './subscribers/responders.js';

it('runs on the output that the project names', () => {
  expect('apollo-rxbus:1' in Listener).toBe(process.env.BEHAVIOUR_OUTPUT === 'inline');
});

describe('rule 9: binding', () => {
  it('gives the same binder twice, with one replay and one call', () => {
    const { bus, log } = setUpBound();
    bus.sendSticky('user', 'ada');
    const profile = new Profile(log);
    expect(bus.bind(profile)).toBe(bus.bind(profile));
    bus.send('user', 'bob');
    expect(log).toEqual(['user:ada', 'user:bob']);
  });

  it('never lets an old binder touch a newer binding', () => {
    const { bus, log } = setUpBound();
    const listener = new Listener(log);
    const old = bus.bind(listener);
    old.unbind();
    bus.unbind(listener);
    expect(bus.isBound(listener)).toBe(false);
    expect(bus.bind(listener)).not.toBe(old);
    old.unbind();
    bus.send('n', 1);
    expect([log, bus.isBound(listener)]).toEqual([['1'], true]);
  });

  it.each([{}, Object.create(null), new Date()])('binds %o to nothing', (target) => {
    const { bus } = setUpBound();
    expect([bus.bind(target).closed, bus.hasObservers()]).toEqual([false, false]);
  });

  it('unbinds when its signal aborts, and stays unbound under one that has', () => {
    const { bus, log } = setUpBound();
    const controller = new AbortController();
    const profile = new Profile(log);
    bus.bind(profile, { signal: controller.signal });
    controller.abort();
    bus.sendSticky('user', 'ada');
    bus.bind(profile, { signal: controller.signal });
    expect([log, bus.isBound(profile), bus.hasObservers()]).toEqual([[], false, false]);
  });

  it('binds a frozen object, and on two buses apart', () => {
    const [one, other] = [setUpBound(), setUpBound()];
    const listener = Object.freeze(new Listener(one.log));
    one.bus.bind(listener);
    other.bus.bind(listener).unbind();
    one.bus.send('n', 1);
    other.bus.send('n', 2);
    expect(one.log).toEqual(['1']);
  });

  it('keeps its binders over a reset', () => {
    const { bus, log, mount } = setUpBound();
    mount(Listener, 'old');
    bus.reset();
    mount(Listener, 'new');
    bus.send('n', 1);
    expect(log).toEqual(['new:1']);
  });
});

describe('rule 10: inheritance', () => {
  it.each([
    [Plain, ['base:1']],
    [Overriding, ['override:1']],
    [Retagged, ['extra', 'retagged:2']],
  ])('gives %o the right calls', (type, expected) => {
    const { bus, log, mount } = setUpBound();
    mount(type);
    bus.send('open', 1);
    bus.send('reopen', 2);
    expect(log).toEqual(expected);
  });

  it("filters by the subclass's type, with the base's options and order", async () => {
    const { bus, log, mount } = setUpBound({ mismatch: 'skip' });
    bus.sendSticky('listed', new Novel());
    mount(Novels);
    bus.send('listed', 'Emma');
    bus.send('listed', new Novel());
    expect(log).toEqual(['add:novel', 'count', 'add:novel', 'count']);
    expect(await bus.request('list', 'any request')).toBe('any request');
  });

  it("filters by an override's parameter, and gives it the event", () => {
    const { bus, log, mount } = setUpBound({ mismatch: 'skip' });
    mount(Titles);
    bus.send('listed', new Novel());
    bus.send('listed', 'Emma');
    expect(log).toEqual(['count', 'title:Emma by listed', 'count']);
  });

  it('tells two classes of one name apart', () => {
    const { bus, log, mount } = setUpBound();
    mount(Twin);
    bus.send('second twin');
    mount(SecondTwin);
    ['second twin', 'first twin'].forEach((tag) => bus.send(tag));
    expect(log).toEqual(['second', 'first']);
  });

  it("calls through another library's decorator, above ours or below", () => {
    const { bus, log, mount } = setUpBound();
    mount(Wrapped);
    bus.send('open', 1);
    expect(log).toEqual(['traced', 'outside:1', 'traced', 'inside:1']);
  });
});

it.each([Listener, Threads, Prices])('rule 12: lets go of an unbound %o', async (type) => {
  const { bus, mount } = setUpBound();
  const subscriber = new WeakRef(mount(type));
  const binder = bus.bind(subscriber.deref()!);
  ['n', 'n', 'tick'].forEach((tag) => bus.send(tag, 1));
  expect(await isCollected(subscriber)).toBe(false);
  binder.unbind();
  expect(await isCollected(subscriber)).toBe(true);
  expect([binder.closed, bus.hasObservers()]).toEqual([true, false]);
});

describe('@Respond', () => {
  it('answers while bound, and passes its failure to the caller', async () => {
    const { bus, mount } = setUpBound();
    const prices = mount(Prices);
    expect(await bus.request('price', 2)).toBe(6);
    await expect(bus.request('price', -1)).rejects.toThrow('negative');
    const hanging = bus.request('never');
    bus.unbind(prices);
    await expect(hanging).rejects.toMatchObject({ code: 'unbound', tag: 'never' });
    await expect(bus.request('price', 2)).rejects.toMatchObject({ code: 'no-responder' });
  });

  it('is inherited by an override', async () => {
    const { bus, mount } = setUpBound();
    mount(Discounts);
    expect(await bus.request('price', 2)).toBe(2);
  });

  it('refuses a second responder, names both, and binds none of it', async () => {
    const { bus, log, mount } = setUpBound();
    mount(Prices, 'first');
    const second = new Discounts(log, 'second');
    expect(() => bus.bind(second)).toThrow(/Discounts\.price.*Prices\.price.*"price"/);
    bus.send('n', 1);
    expect([log, bus.isBound(second)]).toEqual([['first:1'], false]);
    expect(await bus.request('price', 2)).toBe(6);
  });
});
