import { execFileSync } from 'node:child_process';
import { asapScheduler, asyncScheduler, VirtualTimeScheduler } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';
import { isCollected } from '../support/garbage.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe('a lane outlives a lost action', () => {
  it("when someone else's action throws in the same flush", async () => {
    const main = new VirtualTimeScheduler();
    const { bus, log, record } = setUp({ schedulers: { main } });
    bus.on('t', record());
    main.schedule(thrower('not ours'));
    const sent = bus.sendAsync('t', 1);
    expect(() => main.flush()).toThrow('not ours');
    await sent;
    bus.send('t', 2);
    main.flush();
    expect(log).toEqual([1, 2]);
  });

  it('on asapScheduler too', async () => {
    const { bus, log, record } = setUp({ schedulers: { main: asapScheduler } });
    bus.on('t', record());
    asapScheduler.schedule(thrower('not ours'));
    const sent = bus.sendAsync('t', 1);
    expect(() => asapScheduler.flush()).toThrow('not ours');
    await Promise.all([sent, bus.sendAsync('t', 2)]);
    expect(log).toEqual([1, 2]);
  });

  it.each([
    ['io', {}],
    ['frame', {}],
    ['computation', {}],
    ['main', { main: asyncScheduler }],
  ] as const)('on %s when fake timers go before they fire', async (observeOn, schedulers) => {
    const { bus, log, record } = setUp({ schedulers });
    bus.on('t', record(), { observeOn });
    vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'queueMicrotask'] });
    bus.send('t', 1);
    vi.useRealTimers();
    await bus.sendAsync('t', 2);
    expect(log).toEqual([1, 2]);
  });

  it('under a stream that is quicker than its timer', async () => {
    vi.useFakeTimers();
    const { bus, log, record } = setUp();
    bus.on('t', record(), { observeOn: 'frame' });
    bus.send('t', 0);
    vi.clearAllTimers();
    for (let n = 1; n < 20; n++) {
      await vi.advanceTimersByTimeAsync(2);
      bus.send('t', n);
    }
    expect(log.slice(0, 3)).toEqual([0, 1, 2]);
  });

  it('and a reset', async () => {
    const { bus, log, record } = setUp();
    bus.on('t', record(), { subscribeOn: 'computation', observeOn: 'io' });
    bus.on('a', record()).add(() => bus.send('t', 'from a teardown'));
    bus.on('t', record());
    bus.send('t', 1);
    bus.reset();
    bus.on('u', record(), { observeOn: 'io' });
    await bus.sendAsync('u', 2);
    expect(log).toEqual([1, 2]);
  });

  it('when its timer is cleared, again and again', async () => {
    vi.useFakeTimers();
    const { bus, log, record } = setUp();
    bus.on('t', record(), { observeOn: 'io' });
    for (const n of [1, 2, 3]) {
      vi.clearAllTimers();
      await microtasks();
      bus.send('t', n);
    }
    vi.runAllTimers();
    expect(log).toEqual([1, 2, 3]);
  });
});

describe('back pressure while a thread does not come', () => {
  function hiddenTab() {
    const frames = new Map<number, () => void>();
    let last = 0;
    vi.stubGlobal('requestAnimationFrame', (callback) => (frames.set(++last, callback), last));
    vi.stubGlobal('cancelAnimationFrame', (frame) => frames.delete(frame));
    return { frames, show: () => frames.forEach((callback) => callback()) };
  }

  it.each([
    [{ observeOn: 'frame', backpressure: 'latest' }, [1, 5000]],
    [{ observeOn: 'frame', backpressure: 'drop' }, [1]],
  ] as const)('%o holds and delivers only %j', async (options, expected) => {
    const { frames, show } = hiddenTab();
    const { bus, log, errors } = setUp({ maxPending: 3 });
    bus.on('t', ({ n }: { n: number }) => log.push(n), options);
    const send = (payload) => (bus.send('t', payload), new WeakRef(payload));
    const payloads: WeakRef<object>[] = [];
    for (let n = 1; n <= 5000; n++) payloads.push(await Promise.resolve(send({ n })));
    expect(await isCollected(payloads[4998]!)).toBe(true);
    expect(frames.size).toBeLessThan(20);
    show();
    expect([log, errors]).toEqual([expected, []]);
  });

  it('keeps the newest in the order of sending', () => {
    const { show } = hiddenTab();
    const { bus, log, record } = setUp();
    bus.on('a', record(), { observeOn: 'frame', backpressure: 'latest' });
    bus.on('b', record(), { observeOn: 'frame' });
    [...'aaba'].forEach((tag, n) => bus.send(tag, n));
    show();
    expect(log).toEqual([0, 2, 3]);
  });

  it('drops no live event for the sake of a replay, nor any before delivery starts', () => {
    const { show } = hiddenTab();
    const { bus, log, record } = setUp();
    bus.sendSticky('t', 0);
    bus.on('t', record('sticky'), { type: 'sticky', observeOn: 'frame', backpressure: 'drop' });
    bus.on('t', record('late'), { subscribeOn: 'frame', backpressure: 'drop' });
    [1, 2].forEach((n) => bus.send('t', n));
    show();
    expect(log).toEqual(['sticky:0', 'late:1', 'late:2', 'sticky:1']);
  });

  it('lets go of what waits as soon as its receiver is unbound', async () => {
    hiddenTab();
    const { bus, log, record } = setUp();
    const binder = bus.on('t', record(), { observeOn: 'frame' });
    const sent = bus.sendAsync('t', 1);
    binder.unbind();
    await Promise.all([sent, bus.drain()]);
    expect(log).toEqual([]);
  });
});

describe('the warning stalled', () => {
  it.each(['sendAsync', 'sendSerial'])('tells of a handler that awaits its own %s', async (how) => {
    vi.useFakeTimers();
    const { bus, warnings } = setUp();
    const selfish = () => bus[how]('t');
    bus.on('t', selfish, { backpressure: 'buffer' });
    bus.send('t');
    await vi.advanceTimersByTimeAsync(4999);
    expect(warnings).toEqual([]);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(warnings).toEqual([
      {
        code: 'stalled',
        tag: 't',
        receiver: 'selfish',
        message: expect.stringMatching(/send\(\)/),
      },
    ]);
  });

  it('is not given behind many short calls, nor for events that nobody awaits', async () => {
    vi.useFakeTimers();
    const { bus, warnings } = setUp();
    const slow = () => new Promise((resolve) => setTimeout(resolve, 4000));
    bus.on('t', slow, { backpressure: 'buffer' });
    bus.on('stuck', () => gate().promise, { backpressure: 'buffer' });
    const sent = Promise.all([1, 2, 3, 4].map((n) => bus.sendAsync('t', n)));
    [1, 2].forEach((n) => bus.send('stuck', n));
    await vi.runAllTimersAsync();
    await sent;
    expect(warnings).toEqual([]);
  });

  it('keeps no process alive', () => {
    const program = `import { Apollo } from 'apollo-rxbus';
      const bus = new Apollo({ onWarning: () => console.log('warned') });
      bus.on('t', () => bus.sendAsync('t'), { backpressure: 'buffer' });
      bus.send('t');
      console.log('sent');`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program]);
    expect(String(output)).toBe('sent\n');
  });
});
