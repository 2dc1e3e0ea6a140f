import { Apollo } from 'apollo-rxbus';
import { bridge, messagePort } from 'apollo-rxbus/bridge';
import { durable, memoryStore } from 'apollo-rxbus/durable';
import { nextEvent, track } from 'apollo-rxbus/testing';
import { VirtualTimeScheduler } from 'rxjs';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const THREADS = ['trampoline', 'computation', 'io', 'new', 'frame'] as const;

/** Each thread's handler sends to the next. The last tag is dead. */
function chainOn(bus: Apollo) {
  THREADS.forEach((observeOn, at) =>
    bus.on(`step.${at}`, () => bus.send(`step.${at + 1}`, observeOn), { observeOn }),
  );
}

describe('track', () => {
  test('waits for the action and all that it sets off, and tells what happened', async () => {
    const { bus } = setUp();
    chainOn(bus);
    bus.on('order.placed', async function reserve() {
      await microtasks();
      bus.send('step.0', await bus.request('stock.left'));
    });
    bus.respond('stock.left', function left() {
      return 3;
    });
    bus.send('order.placed', 'before');
    await bus.drain();

    const run = await track(bus, async () => {
      await microtasks();
      bus.send('order.placed', 7);
      return 'done';
    });
    bus.send('order.placed', 'after');

    expect(run.result).toBe('done');
    expect(run.sent('order.placed')).toEqual([7]);
    expect(run.sent('step.*')).toEqual([3, ...THREADS]);
    expect(run.sent('stock.left')).toEqual([]);
    expect(run.handledBy('reserve')).toMatchObject([{ tag: 'order.placed', data: 7 }]);
    expect(run.handledBy('left')).toMatchObject([{ tag: 'stock.left' }]);
    expect(run.dead).toMatchObject([{ tag: 'step.5', data: 'frame' }]);
  });

  test("warns of a name that its class's handlers do not have", async () => {
    const { bus, warnings } = setUp();
    bus.on(
      't',
      Object.defineProperty(() => {}, 'name', { value: 'Stock.reserve' }),
    );
    const run = await track(bus, () => {});
    for (const name of ['Stock.reserve', 'Unbound.reserve', 'Stock.reserv']) {
      expect(run.handledBy(name)).toEqual([]);
    }
    expect(warnings).toMatchObject([{ code: 'unknown-receiver', receiver: 'Stock.reserv' }]);
  });

  test('knows classes with their bases', async () => {
    class Base {}
    class Saved extends Base {}
    const { bus } = setUp();
    const saved = new Saved();
    expect((await track(bus, () => bus.post(saved))).sent([Base, Saved])).toEqual([saved]);
  });

  test('sees what a promise that nobody returned goes on to send', async () => {
    const { bus } = setUp();
    chainOn(bus);
    const run = await track(bus, () => void microtasks().then(() => bus.send('step.0')));
    expect(run.dead).toMatchObject([{ tag: 'step.5' }]);
  });

  test('goes on recording after a reset', async () => {
    const { bus } = setUp();
    const run = await track(bus, () => {
      bus.reset();
      bus.send('a', 1);
    });
    expect(run.sent('a')).toEqual([1]);
  });

  test('records a muted event and does not deliver it, however it is sent', async () => {
    const { bus, log, record } = setUp();
    bus.on('mail.*', record());
    bus.respond('mail.count', () => 2);
    const run = await track(
      bus,
      async () => {
        bus.send('mail.a', 1);
        bus.sendSticky('mail.b', 2);
        await bus.sendAsync('mail.c', 3).then(() => {});
        return [await bus.collect('mail.d', 4), await bus.request('mail.count')];
      },
      { mute: ['mail.*'] },
    );
    expect(run.sent('mail.*')).toEqual([1, 2, 3, 4]);
    expect(run.result).toEqual([[], 2]);
    expect([log, run.dead]).toEqual([[], []]);
    bus.send('mail.a', 5);
    expect(log).toEqual([5]);
  });

  test('records and mutes what comes over a bridge', async () => {
    const [{ bus, log, record }, far] = [setUp(), new Apollo()];
    bus.on('mail.*', record());
    const { port1, port2 } = new MessageChannel();
    const links = await Promise.all([
      bridge(bus, messagePort(port1), { tags: 'mail.*' }),
      bridge(far, messagePort(port2), { tags: 'mail.*' }),
    ]);
    onTestFinished(async () => {
      await Promise.all(links.map((link) => link.close()));
      port1.close();
    });
    const action = () => {
      far.send('mail.a', 1);
      return nextEvent(bus, 'mail.a');
    };
    const run = await track(bus, action, { mute: 'mail.*' });
    expect([run.sent('mail.a'), log]).toEqual([[1], []]);
  });

  test("rejects with a handler's first failure once the rest is done, and logs only the others", async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const bus = new Apollo();
    bus.on('a', thrower('first'));
    bus.on('a', thrower('second'), { observeOn: 'io' });
    await expect(track(bus, () => bus.send('a'))).rejects.toThrow('first');
    expect(logged.mock.calls.map((call) => call.at(-1).message)).toEqual(['second']);

    bus.send('a');
    await bus.drain();
    expect(logged).toHaveBeenCalledTimes(3);
  });

  test("the bus's own onError still hears", async () => {
    const { bus, errors } = setUp();
    bus.on('a', () => Promise.reject(new Error('late')));
    await expect(track(bus, () => bus.send('a'))).rejects.toThrow('late');
    expect(errors).toHaveLength(1);
  });

  test('leaves a failure to the sender that awaits it', async () => {
    const { bus } = setUp({ rejectWith: 'first' });
    bus.on('a', thrower('no stock'));
    await expect(track(bus, () => bus.sendAsync('a'))).rejects.toThrow('no stock');
    const run = await track(bus, () => bus.sendAsync('a').catch(() => 'caught'));
    expect(run.result).toBe('caught');
  });

  test('rejects with what the action throws, and mutes until its work has ended', async () => {
    const { bus, log, record } = setUp();
    bus.on('a', () => bus.send('mail'), { observeOn: 'io' });
    bus.on('mail', record());
    const action = () => {
      bus.send('a');
      throw new Error('broken');
    };
    await expect(track(bus, action, { mute: 'mail' })).rejects.toThrow('broken');
    await bus.drain();
    expect(log).toEqual([]);
  });

  test('a time-out names the action, the handlers at work and those that wait', async () => {
    const { bus } = setUp({ schedulers: { io: new VirtualTimeScheduler() } });
    const { promise } = gate();
    bus.on('a', function hanging() {
      return promise;
    });
    bus.on('a', function waiting() {}, { observeOn: 'io' });
    await expect(track(bus, () => bus.sendAsync('a'), { timeout: 10 })).rejects.toThrow(
      /^apollo-rxbus: track timed out after 10 ms; still at work: the action, hanging, waiting$/,
    );
  });

  test('runs that overlap each hear of a failure, and leave the bus as it was', async () => {
    vi.useFakeTimers();
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const bus = new Apollo();
    bus.on('a', thrower('boom'), { observeOn: 'io' });
    const { promise, open } = gate();
    const first = track(bus, () => {});
    const second = track(bus, () => promise.then(() => bus.send('a')));
    await first;
    open();
    await expect(second).rejects.toThrow('boom');

    bus.send('a');
    vi.runAllTimers();
    expect(logged).toHaveBeenCalledOnce();
  });

  test.each([
    [[{}, () => {}], 'bus must be an Apollo'],
    [[new Apollo(), Promise.resolve()], 'action must be a function'],
    [[new Apollo(), () => {}, { mute: [7] }], 'tag must be a non-empty string'],
    [[new Apollo(), () => {}, { timeout: 0 }], 'timeout must be a positive number'],
    [[new Apollo(), () => {}, { muted: [] }], '"muted" in options must be one of mute,timeout'],
  ])('refuses bad arguments: %#', async (given, message) => {
    await expect((track as any)(...given)).rejects.toThrow(message);
  });
});

describe('track under fake timers', () => {
  test('runs the handlers of every thread, and leaves no timer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'queueMicrotask', 'Date'] });
    const { bus } = setUp();
    chainOn(bus);
    const run = await track(bus, () => bus.send('step.0'));
    expect(run.dead).toMatchObject([{ tag: 'step.5' }]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("lets the action advance a handler's timer", async () => {
    vi.useFakeTimers();
    const { bus } = setUp();
    const remind = () => new Promise((resolve) => setTimeout(resolve, 60_000));
    bus.on('a', () => remind().then(() => bus.send('b', 1)), { observeOn: 'io' });
    const run = await track(bus, () => {
      bus.send('a');
      vi.advanceTimersByTime(60_000);
    });
    expect(run.sent('b')).toEqual([1]);
  });

  test('still times out, and names who is at work', async () => {
    vi.useFakeTimers();
    const { bus } = setUp();
    bus.on('a', function remind() {
      return new Promise((resolve) => setTimeout(resolve, 1));
    });
    await expect(track(bus, () => bus.send('a'), { timeout: 10 })).rejects.toThrow(
      'still at work: remind. Timers are fake; does one need advancing?',
    );
  });

  test('finds the real clock even if they were faked before it was loaded', async () => {
    vi.useFakeTimers();
    const file = '../../dist/src/tools/testing/real-time.js?late';
    const { afterRealTime, areTimersFake } = await import(/* @vite-ignore */ file);
    expect(areTimersFake()).toBe(true);
    await new Promise((resolve) => afterRealTime(1, resolve));
  });
});

describe.each(['real', 'fake'])('track with a memoryStore and %s timers', (timers) => {
  async function setUpStore(handler: (data: unknown) => unknown) {
    if (timers === 'fake') vi.useFakeTimers();
    const { bus } = setUp();
    bus.on('order.placed', handler, { durable: 'billing' });
    const retry = { delay: () => 3_600_000 };
    const store = await durable(bus, memoryStore(), { tags: 'order.*', retry });
    onTestFinished(() => store.close());
    return bus;
  }

  test('waits for durable handlers, and what they set off', async () => {
    const bus = await setUpStore(async function invoice() {
      await microtasks();
      bus.send('step.0');
    });
    chainOn(bus);
    const run = await track(bus, () => bus.send('order.placed', 7));
    expect(run.sent('order.placed')).toEqual([7]);
    expect(run.handledBy('invoice')).toMatchObject([{ data: 7, attempt: 1 }]);
    expect(run.dead).toMatchObject([{ tag: 'step.5' }]);
  });

  test('rejects with the first failure, and does not wait for the retry', async () => {
    const bus = await setUpStore(thrower('no invoice'));
    const run = track(bus, () => bus.send('order.placed'), { timeout: Infinity });
    await expect(run).rejects.toThrow('no invoice');
  });

  test('does not store a muted event', async () => {
    const handler = vi.fn();
    const bus = await setUpStore(handler);
    await track(bus, () => bus.send('order.placed', 1), { mute: 'order.*' });
    await track(bus, () => bus.send('order.placed', 2));
    expect(handler.mock.calls.map(([data]) => data)).toEqual([2]);
  });
});

describe('nextEvent', () => {
  test('gives the next payload of a pattern, and is no receiver', async () => {
    const { bus } = setUp();
    bus.sendSticky('order.paid', 'old');
    const paid = nextEvent(bus, 'order.*');
    expect(bus.hasObservers()).toBe(false);
    bus.send('other', 1);
    bus.send('order.paid', 2);
    bus.send('order.paid', 3);
    expect(await paid).toBe(2);
  });

  test('times out under fake timers too, and names the tags and who is at work', async () => {
    const { bus } = setUp();
    await expect(nextEvent(bus, ['a', Date], { timeout: 1 })).rejects.toThrow(
      'no "a" or "Date" came within 1 ms; nobody is at work',
    );
    vi.useFakeTimers();
    bus.on('a', function pay() {}, { observeOn: 'io' });
    bus.send('a');
    await expect(nextEvent(bus, 'b', { timeout: 1 })).rejects.toThrow('still at work: pay.');
  });
});
