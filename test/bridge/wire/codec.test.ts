import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLinkOptions } from '../../../src/messaging/bridge/options.js';
import { Codec } from '../../../src/messaging/bridge/wire/codec.js';

class Item {
  next?: Item;
  set trap(_value: unknown) {
    throw new Error('a setter ran');
  }
}

const codec = new Codec(readLinkOptions({ tags: 'a', classes: { Item } }));
const copy = (value: unknown): any => codec.read(JSON.parse(`{"v":1${codec.write(value)}}`));
const nested = (depth: number, core: unknown): unknown =>
  depth ? [nested(depth - 1, core)] : core;

test('any value comes back the same', () => {
  const anything = fc.anything({
    key: fc.string().filter((key) => key !== '__proto__' && key !== 'constructor'),
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withSparseArray: true,
    withNullPrototype: true,
    withTypedArray: true,
  });
  const property = fc.property(anything, (value) => void expect(copy(value)).toStrictEqual(value));
  fc.assert(property, { seed: 5, numRuns: 1000 });
});

test.each([0, 40])('an object that occurs twice, after %i others, stays one', (others) => {
  const shared = {};
  const list = copy([shared, ...Array.from({ length: others }, () => ({})), shared]);
  expect(list[0]).toBe(list.at(-1));
});

test('instances that point at each other stay a cycle', () => {
  const [first, second] = [new Item(), new Item()];
  [first.next, second.next] = [second, first];
  const arrived = copy(first);
  expect(arrived.next).toBeInstanceOf(Item);
  expect(arrived.next.next).toBe(arrived);
});

test('reviving runs no setter', () => {
  const arrived = codec.read({ devalue: '[["Instance",1],[2,3],"Item",{"trap":4},1]' });
  expect(Object.entries(arrived as object)).toEqual([['trap', 1]]);
});

test('an unregistered error arrives as its nearest built-in class', () => {
  class Odd extends RangeError {
    override name = 'Odd';
    code = 7;
  }
  const error = new AggregateError([new Odd('inner')], 'outer');
  const arrived = copy(error);
  expect([arrived.constructor, arrived.stack]).toEqual([AggregateError, error.stack]);
  const [{ constructor, name, code, message }] = arrived.errors;
  expect([constructor, name, code, message]).toEqual([RangeError, 'Odd', 7, 'inner']);
});

test.each([1, 1n])('500 levels around %o pass, and 501 do not', (core) => {
  expect(copy(nested(500, core))).toEqual(nested(500, core));
  expect(() => codec.write(nested(501, core))).toThrow('too deep');
});

test('a refusal says where in the value the fault is', () => {
  expect(() => codec.write({ items: [{ onClick() {} }] })).toThrow('at data.items[0].onClick');
});

const secret = () => Uint8Array.from([9, 9, 1, 2, 9, 9, 9, 9]);

test.each([
  ['a subarray', secret().subarray(2, 4)],
  ['a wider typed array', new Uint16Array(secret().buffer, 2, 1)],
  ['a DataView', new DataView(secret().buffer, 2, 2)],
  ['a pooled Buffer', Buffer.from([1, 2])],
])('of %s only its own bytes are sent', (_name, view) => {
  const [arrived] = copy([view]);
  expect([...new Uint8Array(arrived.buffer)]).toEqual([1, 2]);
  expect(arrived.constructor).toBe(Buffer.isBuffer(view) ? Uint8Array : view.constructor);
});
