import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, it } from 'vitest';
import { gate, microtasks, setUp, thrower } from '../support/bus.js';

class Placed {}

const WAYS_TO_SEND = {
  send: (bus, options?) => bus.send('t', 1, options),
  sendSticky: (bus, options?) => bus.sendSticky('t', 1, options),
  sendAsync: (bus, options?) => bus.sendAsync('t', 1, options),
  sendSerial: (bus, options?) => bus.sendSerial('t', 1, options),
  collect: (bus, options?) => bus.collect('t', 1, options),
  post: (bus, options?) => bus.post(new Placed(), options),
  postSticky: (bus, options?) => bus.postSticky(new Placed(), options),
  postAsync: (bus, options?) => bus.postAsync(new Placed(), options),
  request: (bus, options?) => bus.request('t', 1, options),
};

describe.each(Object.entries(WAYS_TO_SEND))('%s', (_name, send) => {
  function setUpReceiver() {
    const setup = setUp();
    const take = (_data, event) => void setup.log.push({ ...event.headers });
    setup.bus.on(['t', Placed], take);
    setup.bus.respond('t', take);
    return { ...setup, attempt: async (options?) => void (await send(setup.bus, options)) };
  }

  it("carries the sender's headers and the hook's", async () => {
    const { bus, log, attempt } = setUpReceiver();
    const headers = { a: '1', none: undefined };
    await attempt({ headers });
    bus.use({ send: (event, next) => ((event.headers.b = '2'), next()) });
    await attempt({ headers });
    expect(log).toStrictEqual([{ a: '1' }, { a: '1', b: '2' }]);
    expect(headers).toStrictEqual({ a: '1', none: undefined });
  });

  it('is refused by a hook that throws, and kept back by one that does not go on', async () => {
    const { bus, log, errors, attempt } = setUpReceiver();
    const binder = bus.use({ send: thrower('no') });
    await expect(attempt()).rejects.toThrow('no');
    binder.unbind();
    bus.use({ send() {} });
    await attempt();
    expect([log, errors, bus.getStickyEvent('t')]).toEqual([[], [], undefined]);
  });

  it('names a header that is not text, or is too much', async () => {
    const { bus, log, attempt } = setUpReceiver();
    await expect(attempt({ headers: { n: 1 } })).rejects.toThrow(
      new TypeError('apollo-rxbus: header "n" must be text'),
    );
    await expect(attempt({ headers: { big: 'x'.repeat(8190) } })).rejects.toThrow(/"big".*8192/);
    await expect(attempt({ headers: new Map([['a', 'b']]) })).rejects.toThrow('a plain object');
    bus.use({ send: (event, next) => ((event.headers.late = null as never), next()) });
    await expect(attempt()).rejects.toThrow('header "late" must be text');
    expect(log).toEqual([]);
  });
});

describe('a send', () => {
  it('ignores a last argument that is no object, and warns once of a misspelt option', () => {
    const { bus, log, warnings, record } = setUp();
    bus.on('t', record());
    for (const last of [0, 'x', null, { tx: 1 }, { tx: 2 }]) bus.send('t', 1, last as never);
    expect(log).toHaveLength(5);
    expect(warnings).toMatchObject([
      { code: 'unknown-option', message: expect.stringContaining('"tx"') },
    ]);
  });

  it('waits for its receivers though a hook forgets to return', async () => {
    const { bus } = setUp();
    bus.use({ send: (_event, next) => void next(), receive: (_e, _r, next) => void next() });
    bus.on('t', () => Promise.reject(new Error('late')));
    await expect(bus.sendAsync('t')).rejects.toMatchObject({ errors: [new Error('late')] });
  });

  it('is tried again, with its id, by a hook that goes on twice', async () => {
    const { bus, log } = setUp();
    bus.use({ send: (_event, next) => (next() as Promise<unknown>).catch(next) });
    bus.respond('t', (_data, { id }) => (log.push(id) < 2 ? Promise.reject(new Error()) : 'ok'));
    expect([await bus.request('t'), log[0]]).toEqual(['ok', log[1]]);
  });

  it('has drain and onError stand in for it, if its hook is async', async () => {
    const { bus, errors } = setUp();
    bus.use({ send: () => microtasks().then(thrower('late')) });
    bus.send('t');
    await bus.drain();
    expect(errors).toMatchObject([{ receiver: 'send hook', error: new Error('late') }]);
  });

  it("runs the hook in the sender's call, also inside a handler or through a subject", () => {
    const { bus, log } = setUp();
    bus.use({ send: (event, next) => (log.push(event.tag), next()) });
    bus.on('outer', () => (bus.subject('inner', { sticky: true }).next(1), log.push('sent')));
    bus.subject('outer').next(1);
    expect(log).toEqual(['outer', 'inner', 'sent']);
  });
});

describe('a receive hook', () => {
  it('nests in the order of use, covers earlier receivers, and ends with its binder', () => {
    const { bus, log, record } = setUp();
    bus.on('t', record());
    bus.send('t', 0);
    const around = (name: string) =>
      bus.use({ receive: (_e, _r, next) => [log.push(name), next(), log.push(`/${name}`)] });
    const binders = [around('a'), around('b')];
    bus.send('t', 1);
    for (const binder of binders) binder.unbind();
    bus.send('t', 2);
    expect(log).toEqual([0, 'a', 'b', 1, '/b', '/a', 2]);
  });

  it('is around every way to receive', async () => {
    const { bus, log } = setUp();
    const tenant = new AsyncLocalStorage();
    const note = () => void log.push(tenant.getStore());
    bus.use({ receive: (_event, { name }, next) => tenant.run(name, next) });
    bus.sendSticky('t', 1);
    bus.on('t', note, { type: 'sticky', observeOn: 'io' });
    bus.toObservableSticky('t').subscribe(note);
    bus.respond('t', note);
    await bus.request('t');
    await bus.drain();
    expect(log).toEqual(['toObservable', 'note', 'note']);
  });

  it("fails as its receiver, and leaves the others' calls alone", () => {
    const { bus, log, errors, record } = setUp();
    bus.use({ receive: (_e, { name }, next) => (name === 'denied' ? thrower('no')(0) : next()) });
    bus.on('t', function denied() {});
    bus.on('t', record());
    bus.send('t', 1);
    expect([log, errors]).toEqual([
      [1],
      [{ error: new Error('no'), tag: 't', receiver: 'denied' }],
    ]);
  });

  it('that goes on later keeps take, unbind and the order of nested sends', async () => {
    const { bus, log, record } = setUp();
    const { promise, open } = gate();
    bus.use({ receive: (event, _r, next) => (event.tag === 't' ? promise.then(next) : next()) });
    bus.on('nested', record('nested'));
    bus.on('t', (n) => [bus.send('nested', n), log.push(n)], { take: 1 });
    const gone = bus.on('t', record('gone'));
    bus.send('t', 1);
    bus.send('t', 2);
    gone.unbind();
    open();
    await bus.drain();
    expect(log).toEqual([1, 'nested:1']);
  });

  it('that returns a promise loses nothing that an iterator has yet to pull', async () => {
    const { bus, errors } = setUp();
    bus.use({ receive: (_event, _receiver, next) => Promise.resolve().then(next) });
    const values = bus.iterate('t');
    for (const n of [1, 2, 3]) bus.send('t', n);
    const pull = async () => (await microtasks(), (await values.next()).value);
    expect([await pull(), await pull(), await pull(), errors]).toEqual([1, 2, 3, []]);
  });
});

it.each([[undefined], [{ send: 1 }], [{ recieve() {} }]])('use(%o) is refused', (middleware) => {
  expect(() => setUp().bus.use(middleware as never)).toThrow(TypeError);
});
