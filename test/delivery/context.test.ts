import { Apollo, type OnOptions } from 'apollo-rxbus';
import { bridge, messagePort } from 'apollo-rxbus/bridge';
import { AsyncLocalStorage } from 'node:async_hooks';
import { execFileSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { setUp } from '../support/bus.js';
import { isCollected } from '../support/garbage.js';

const storage = new AsyncLocalStorage<unknown>();
const asEach = (action: (who: string) => unknown) => {
  for (const who of 'abc') storage.run(who, () => action(who));
};

describe("a handler runs in its sender's context", () => {
  it.each<OnOptions>([
    { observeOn: 'io' },
    { observeOn: 'computation' },
    { observeOn: 'frame' },
    { observeOn: 'new' },
    { backpressure: 'buffer' },
    { backpressure: 'buffer', observeOn: 'io' },
    { subscribeOn: 'io' },
  ])('with %o, and so do its continuation and onError', async (options) => {
    const log: string[] = [];
    const note = (what, who) => log.push(`${what} ${who}=${String(storage.getStore())}`);
    const bus = new Apollo({ onError: (_, { event }) => note('onError', event.data) });
    const handler = async (who) => {
      note('call', who);
      await Promise.resolve();
      note('later', who);
      throw new Error('on purpose');
    };
    storage.run('subscriber', () => bus.on('t', handler, options));
    asEach((who) => bus.send('t', who));
    await bus.drain();
    const expected = ['call', 'later', 'onError'].flatMap((what) =>
      [...'abc'].map((who) => `${what} ${who}=${who}`),
    );
    expect(log.sort()).toEqual(expected);
  });

  it.each(['send', 'sendSticky', 'sendAsync', 'sendSerial', 'request'])(
    'after a %s inside a handler',
    (method) => {
      const { bus, log } = setUp();
      bus.on('outer', () => asEach(() => bus[method]('inner')));
      bus.on('inner', () => log.push(storage.getStore()));
      bus.respond('inner', () => log.push(storage.getStore()));
      storage.run('outermost', () => bus.send('outer'));
      expect(log).toEqual(['a', 'b', 'c']);
    },
  );

  it('when a serial event goes on because somebody else has unbound', async () => {
    const { bus, log } = setUp();
    const busy = bus.on('t', () => new Promise(() => {}), { backpressure: 'buffer' });
    bus.send('t');
    bus.on('t', () => log.push(storage.getStore()));
    const sent = storage.run('sender', () => bus.sendSerial('t'));
    storage.run('other', () => busy.unbind());
    await sent;
    expect(log).toEqual(['sender']);
  });
});

it.each(['main', 'io'] as const)("replays on %s in the subscriber's context", async (observeOn) => {
  const { bus, log } = setUp();
  storage.run('sender', () => bus.sendSticky('t', 1));
  asEach(() => bus.on('t', () => log.push(storage.getStore()), { type: 'sticky', observeOn }));
  await bus.drain();
  expect(log).toEqual(['a', 'b', 'c']);
});

it("keeps no sender's store alive with a sticky value", async () => {
  const { bus } = setUp();
  bus.on('t', () => {}, { observeOn: 'computation' });
  const send = () => {
    const store = {};
    storage.run(store, () => bus.sendSticky('t', 1));
    return new WeakRef(store);
  };
  const store = send();
  await bus.drain();
  expect([await isCollected(store), bus.getStickyEvent('t')]).toEqual([true, 1]);
});

it('runs what comes over a bridge in no local context', async () => {
  const [near, far] = [setUp(), setUp()];
  const { port1, port2 } = storage.run('opener', () => new MessageChannel());
  const links = await storage.run('opener', () =>
    Promise.all([
      bridge(near.bus, messagePort(port1), { tags: '**' }),
      bridge(far.bus, messagePort(port2), { tags: '**' }),
    ]),
  );
  const note = () => {
    far.log.push(storage.getStore());
    storage.enterWith('left behind');
  };
  far.bus.on('t', note);
  far.bus.respond('ask', note);
  asEach(() => near.bus.send('t'));
  await near.bus.request('ask');
  await vi.waitFor(() => expect(far.log).toEqual([undefined, undefined, undefined, undefined]));
  await Promise.all(links.map((link) => link.close()));
});

it('does so too if the package was first loaded inside a context', () => {
  const program = `import { AsyncLocalStorage } from 'node:async_hooks';
    import { createRequire } from 'node:module';
    const storage = new AsyncLocalStorage();
    const { Apollo } = storage.run('loader', () => createRequire(process.cwd() + '/')('apollo-rxbus'));
    const bus = new Apollo();
    bus.on('t', () => console.log(storage.getStore()));
    bus[Symbol.for('apollo-rxbus.port')].send('t', 1, false, {});`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program]);
  expect(String(output)).toMatch(/undefined/);
});
