import { VirtualTimeScheduler } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/bus.js';
import { binder, setUpBound } from './set-up.js';
import {
  Greeter,
  Guard,
  Latecomer,
  Listener,
  Profile,
  Rejecter,
  Stacked,
  StackedWithTake,
  Threads,
  Thrifty,
  Thrower,
} from './subscribers/delivery.js';

afterEach(() => void vi.useRealTimers());

describe('failures', () => {
  it.each([Thrower, Rejecter])('runs A and C around %o, and names it', async (Failing) => {
    const { bus, log, errors, mount } = setUpBound();
    mount(Listener, 'A');
    mount(Failing);
    mount(Listener, 'C');
    [1, 2].forEach((n) => bus.send('n', n));
    await microtasks();
    expect(log).toEqual(['A:1', 'C:1', 'A:2', 'C:2']);
    const report = { tag: 'n', receiver: `${Failing.name}.explode` };
    expect(errors).toMatchObject([report, report]);
  });

  it('goes on through many instances of one class that throw or reject', async () => {
    const { bus, log, errors, mount } = setUpBound();
    const all = Array.from({ length: 20_000 }, () => mount(Listener));
    bus.send('n', 1);
    const failure = new Error('boom');
    all.forEach((listener, at) => {
      listener.react = () => {
        if (at % 100) throw failure;
        return Promise.reject(failure);
      };
    });
    bus.send('n', 2);
    await microtasks();
    expect([log.length, errors.length]).toEqual([40_000, 20_000]);
  });
});

describe('order', () => {
  it('shows B 1 then 2 when A sends 2 while handling 1', () => {
    const { bus, log, mount } = setUpBound();
    mount(Listener, 'A').react = (n) => n === 1 && bus.send('n', 2);
    mount(Listener, 'B');
    bus.send('n', 0);
    bus.send('n', 1);
    expect(log.slice(2)).toEqual(['A:1', 'B:1', 'A:2', 'B:2']);
  });

  it('mixes bound methods and functions by priority, then by order of subscribing', () => {
    const { bus, log, mount, record } = setUpBound();
    mount(Listener, 'A');
    bus.on('n', record('on'));
    mount(Listener, 'B');
    mount(Guard);
    [-1, 1].forEach((n) => bus.send('n', n));
    expect(log).toEqual(['A:1', 'on:1', 'B:1']);
  });

  it('skips an instance unbound, and one bound, during the event', () => {
    const { bus, log, mount } = setUpBound();
    const [a, b] = ['A', 'B', 'C'].map((name) => mount(Listener, name));
    bus.send('n', 1);
    a.react = () => (bus.unbind(b), mount(Listener, 'D'));
    bus.send('n', 2);
    expect(log.slice(3)).toEqual(['A:2', 'C:2']);
  });

  it('calls a method with stacked decorators once for an event', () => {
    const { bus, log, mount } = setUpBound();
    mount(Stacked);
    ['cart.add', 'cart.clear', 'order.paid', 'other'].forEach((tag) => bus.send(tag));
    expect(log).toEqual(['cart.add', 'cart.clear', 'order.paid']);
  });

  it("goes on calling a method by one decorator when another's take has run out", () => {
    const { bus, log, mount } = setUpBound();
    bus.on('n', (n) => n);
    mount(StackedWithTake);
    [1, 2, 3].forEach((n) => bus.send('n', n));
    expect(log).toEqual(['1', '2', '3']);
  });
});

describe('threads', () => {
  it('runs each name at its time', async () => {
    vi.useFakeTimers();
    const { bus, log, mount } = setUpBound();
    mount(Threads);
    bus.send('tick');
    expect(log.splice(0)).toEqual(['trampoline', 'main', 'immediate']);
    await vi.runAllTimersAsync();
    expect(log).toEqual(['computation', 'io', 'new', 'frame']);
  });

  it('makes no scheduled call after unbind', async () => {
    vi.useFakeTimers();
    const { bus, log, mount } = setUpBound();
    const threads = mount(Threads);
    bus.send('tick');
    bus.unbind(threads);
    await vi.runAllTimersAsync();
    expect(log).toEqual(['trampoline', 'main', 'immediate']);
  });

  it("keeps send order across an object's methods while subscribeOn holds them", async () => {
    const { bus, log, mount } = setUpBound();
    bus.sendSticky('right', 1);
    bus.sendSticky('left', 2);
    mount(Latecomer);
    [3, 4, 5].forEach((n) => bus.send(n % 2 ? 'right' : 'left', n));
    await microtasks();
    expect(log).toEqual(['1', '2', '3', '4', '5']);
  });

  it('runs main on the scheduler given to init', () => {
    const { bus, log, mount } = setUpBound();
    const scheduler = new VirtualTimeScheduler();
    bus.init(binder, scheduler);
    mount(Listener);
    bus.send('n', 1);
    expect(log).toEqual([]);
    scheduler.flush();
    expect(log).toEqual(['1']);
  });

  it('applies take and back pressure to one method, and leaves the object bound', async () => {
    const { bus, log, mount } = setUpBound();
    const thrifty = mount(Thrifty);
    [1, 2, 3].forEach((n) => bus.send('n', n));
    ['a', 'ab', 'abc'].forEach((query) => bus.send('search', query));
    await microtasks();
    expect(log).toEqual(['twice:1', 'twice:2', 'search:a', 'search:abc']);
    expect([bus.isBound(thrifty), bus.hasObservers('n')]).toEqual([true, false]);
  });
});

describe('sticky', () => {
  it('gives the value to a new receiver after the last one has left', () => {
    const { bus, log, mount } = setUpBound();
    const first = mount(Profile, 'first');
    bus.sendSticky('user', 'ada');
    bus.unbind(first);
    mount(Profile, 'second');
    expect(log).toEqual(['first:user:ada', 'second:user:ada']);
  });

  it("replays oldest first across an object's methods, and removes on request", () => {
    const { bus, log, mount } = setUpBound();
    bus.sendSticky('notice', 'saved');
    bus.sendSticky('user', 'ada');
    mount(Profile);
    mount(Profile);
    expect(log).toEqual(['notice:saved', 'user:ada', 'user:ada']);
  });

  it('leaves a stored value that the type filter refuses', () => {
    const { bus, log, mount } = setUpBound();
    bus.sendSticky('notice', 404);
    mount(Profile);
    expect([log, bus.getStickyEvent('notice')]).toEqual([[], 404]);
  });

  it("replays to a base constructor's bind once the subclass's fields are set", async () => {
    const { bus, errors } = setUpBound();
    bus.sendSticky('user', 'ada');
    const greeter = new Greeter(bus);
    await microtasks();
    expect([greeter.greetings, errors]).toEqual([['ada'], []]);
  });
});
