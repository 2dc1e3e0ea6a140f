import { expect, test } from 'vitest';
import { expectMarked } from '../flow/support.js';

test('warns once of each tags object that turns typed sends off', () => {
  const messages = expectMarked(`
    const events = { cart: { add: 'n' } }; //! untyped-tags
    const Annotated: Record<string, string> = { add: 'n' } as const; //! untyped-tags
    const Satisfying = { add: 'n' } satisfies Record<string, string>; //! untyped-tags
    const Unpacked = { add: 'n' }; //! untyped-tags
    const Wrapped = { add: 'n' }; //! untyped-tags
    const Declared = { add: 'declared' }; //! untyped-tags
    const Fixed = { add: 'n' } as const, Frozen = Object.freeze({ add: 'n' }); enum Enum { add = 'n' }
    const Untyped = { ping: 'ping' }, OnlyReceived = { add: 'n' }, Loose = { add: 'n' };
    declare module 'apollo-rxbus' { interface ApolloEvents { declared: number } }
    class Cart { @Receive(OnlyReceived.add) add(n: number) {} @Receive(['ping', 'declared']) ping() {} }
    export const binder = bus.bind(new Cart());
    function generic<Tag extends string>(tag: Tag) { bus.send(tag, 1 as any); }
    function loose(tag: string) { bus.send(tag, 1); }
    const { add } = Unpacked;
    bus.send(events.cart.add, 1); bus.sendAsync(events.cart['add'], 1);
    bus.send(Annotated.add, 1); bus.send(Satisfying.add, 1); bus.send(add, 1); generic(Wrapped.add);
    bus.send(Declared.add, 1); bus.send(Fixed.add, 1); bus.send(Frozen.add, 1); bus.send(Enum.add, 1);
    bus.send(Untyped.ping); loose(Loose.add);`);
  expect(messages.slice(0, 2)).toEqual([
    'the tags in events have the type string, which turns typed sends off in 2 calls; add "as const"',
    'the tags in Annotated have the type string, which turns typed sends off in 1 call; ' +
      'remove its written type and add "as const"',
  ]);
});
