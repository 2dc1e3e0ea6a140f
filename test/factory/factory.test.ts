import { createFactory } from 'apollo-rxbus/factory';
import { expect, test, vi } from 'vitest';

function setUp() {
  const built: string[] = [];
  const classOf = (name: string) =>
    class {
      name = name;
      args: unknown[];
      constructor(...args: unknown[]) {
        built.push(name);
        this.args = args;
      }
    };
  const [Json, Clock, Xml] = [classOf('json'), classOf('clock'), classOf('xml')];
  const load = vi.fn(() => Promise.resolve(Xml));
  const factory: any = createFactory('codecs', [
    { keys: ['json', 'geojson'], type: () => Json },
    { keys: ['clock', 'time'], type: () => Clock, shared: true },
    { keys: ['xml'], load, shared: true },
  ]);
  return { factory, built, load };
}

test('builds only the class that is asked for, with the arguments', async () => {
  const { factory, built, load } = setUp();
  expect(factory.create('geojson', 1, 2)).toMatchObject({ name: 'json', args: [1, 2] });
  expect(await factory.load('json')).not.toBe(await factory.load('json'));
  expect(built).toEqual(['json', 'json', 'json']);
  expect(load).not.toHaveBeenCalled();
});

test.each(['yaml', 'constructor', '__proto__', 'toString'])('%s is an unknown key', async (key) => {
  const { factory } = setUp();
  const message = `has no key "${key}"; its keys are "json", "geojson", "clock", "time", "xml"`;
  expect(factory.has(key)).toBe(false);
  expect(() => factory.create(key)).toThrow(message);
  await expect(factory.load(key)).rejects.toThrow(message);
});

test('a shared provider has one instance for all its keys, and for concurrent loads', async () => {
  const { factory, built } = setUp();
  expect(factory.create('clock')).toBe(await factory.load('time'));
  const [a, b] = await Promise.all([factory.load('xml'), factory.load('xml')]);
  expect(a).toBe(b);
  expect(built).toEqual(['clock', 'xml']);
});

test('a failed import is not remembered, and a lazy key is never for create', async () => {
  const { factory, load } = setUp();
  load.mockRejectedValueOnce(new Error('offline'));
  await expect(factory.load('xml')).rejects.toThrow('offline');
  expect(await factory.load('xml')).toMatchObject({ name: 'xml' });
  expect(() => factory.create('xml')).toThrow('the key "xml" of codecs is lazy; use load()');
});

test('a shared provider that asks for itself is an error, and is tried again later', () => {
  let asks = true;
  class Loop {
    self = asks && factory.create('loop');
  }
  const factory: any = createFactory('all', [{ keys: ['loop'], type: () => Loop, shared: true }]);
  expect(() => factory.create('loop')).toThrow('is asked for while it is being made');
  asks = false;
  expect(factory.create('loop')).toBeInstanceOf(Loop);
});

test('register adds a key until its binder is unbound', () => {
  const factory: any = createFactory('empty', []);
  const binder = factory.register('csv', (separator) => ({ separator }));
  const teardown = vi.fn();
  binder.add(teardown);
  expect([factory.keys(), factory.create('csv', ';')]).toEqual([['csv'], { separator: ';' }]);
  binder[Symbol.dispose]();
  binder.unbind();
  expect([binder.closed, teardown.mock.calls.length, factory.has('csv')]).toEqual([true, 1, false]);
  expect(() => factory.create('csv')).toThrow('it has none');
  expect(() => factory.register('csv')).toThrow('and a function');
});

test('doubles stand in for a class, are shared as it is, and end in any order', async () => {
  const { factory, load } = setUp();
  const real = factory.create('clock');
  const first = factory.register('clock', () => ({ name: 'first' }));
  const second = factory.register('clock', () => ({ name: 'second' }));
  first.unbind();
  expect(factory.create('clock')).toEqual({ name: 'second' });
  expect(factory.create('clock')).toBe(factory.create('clock'));
  second.unbind();
  expect(factory.create('clock')).toBe(real);

  factory.register('xml', () => 'double');
  expect(await factory.load('xml')).toBe('double');
  expect(load).not.toHaveBeenCalled();
});
