import fc from 'fast-check';
import { expect, it } from 'vitest';
import { setUp } from '../support/bus.js';

// A send is quick because much is remembered of its tag. None of that may outlive a change.

class Animal {}
class Dog extends Animal {}

const REACHED_BY = new Map<unknown, unknown[]>([
  ['a.x', ['a.x', 'a.*', '**']],
  ['a.y', ['a.*', '**']],
  ['b', ['b', '**']],
  [Animal, [Animal]],
  [Dog, [Dog, Animal]],
]);

const tags = fc.uniqueArray(fc.constantFrom('a.x', 'a.x', 'b', 'a.*', '**', Animal, Dog), {
  minLength: 1,
  maxLength: 2,
});
const action = fc.oneof(
  fc.record({
    on: tags,
    priority: fc.constantFrom(0, 0, 0, 1),
    takesEvent: fc.nat(7).map((n) => n === 0),
  }),
  // Counted from the newest, which leaves most often.
  fc.record({ off: fc.constantFrom(0, 0, 0, 1, 2, 5) }),
  fc.record({ send: fc.constantFrom(...REACHED_BY.keys()) }),
  fc.record({ send: fc.constant('a.x') }),
);

it('reaches the receivers of the moment, in order, however they have come and gone', () => {
  let calls = 0;
  const property = fc.property(fc.array(action, { maxLength: 60, size: 'max' }), (actions) => {
    const { bus, log } = setUp();
    const receivers: any[] = [];
    for (const [id, { on, priority, takesEvent, off, send }] of (actions as any[]).entries()) {
      if (on) {
        const handler = takesEvent ? (_, _event) => void log.push(id) : (_) => void log.push(id);
        const binder = bus.on(
          on.length > 1 ? on : on[0],
          handler,
          priority ? { priority } : undefined,
        );
        receivers.push({ id, on, priority, binder });
      } else if (send) {
        if (typeof send === 'string') bus.send(send);
        else bus.post(new send());
        const expected = receivers
          .filter(({ on }) => on.some((tag) => REACHED_BY.get(send)!.includes(tag)))
          .sort((a, b) => b.priority - a.priority);
        expect(log.splice(0)).toEqual(expected.map(({ id }) => id));
        calls += expected.length;
      } else {
        receivers.splice(-1 - off, 1)[0]?.binder.unbind();
      }
    }
  });
  fc.assert(property, { seed: 14, numRuns: 1000 });
  expect(calls).toBeGreaterThan(5000);
});

it('names each of two functions that subscribe alike, and gives each its own arguments', () => {
  const named: string[] = [];
  const { bus, log } = setUp({ onError: (_, { receiver }) => named.push(receiver) });
  const fail = (...seen) => {
    log.push(seen);
    throw new Error('on purpose');
  };
  const first = (data) => fail(data);
  const second = (data) => fail(data);
  const { second: withEvent } = { second: (data, event) => fail(data, event.tag) };
  for (const handler of [first, first, second, withEvent]) bus.on('a', handler);
  bus.send('a', 1);
  expect(named).toEqual(['first', 'first', 'second', 'second']);
  expect(log).toEqual([[1], [1], [1], [1, 'a']]);
});
