import { expect, test } from 'vitest';
import { expectMarked } from '../flow/support.js';

test('warns of a payload that every receiver would filter out', () => {
  const messages = expectMarked(`
    interface User { id: number; name: string }
    class Order { total = 1 } class Rush extends Order { hours = 1 } class Twin { total = 1 }
    class Shop {
      @Receive('n') count(n: number) {}
      @Receive('n') flag(on: boolean) {}
      @Receive('user') user(user: User) {}
      @Receive('order') order(order: Order) {}
      @Receive('rush') rush(order: Rush) {}
      @Receive('kind') kind(action: { kind: 'add' | 'drop' }) {}
      @Receive('list') list(items?: string[]) {}
      @Receive('date') date(date: Date) {}
    }
    export const binder = bus.bind(new Shop());
    declare const vague: unknown, either: string | number, order: Order, some: { id: number };
    declare const partial: Partial<User>, other: { sku: string }, record: Record<string, unknown>;
    declare const items: Iterable<string>, text: string;
    bus.send('n', 'one'); //! rejected-payload
    bus.send('n'); //! rejected-payload
    bus.send('n', 1); bus.send('n', true); bus.send('n', vague); bus.send('n', either);
    bus.send('n', 'one' as any); //! rejected-payload
    bus.send('user', { id: 1 }); //! rejected-payload
    bus.send('user', other); //! rejected-payload
    bus.send('user', null); //! rejected-payload
    bus.send('user', { id: 1, name: '', more: 1 }); bus.send('user', some); bus.send('user', { ...some });
    bus.send('user', partial); bus.send('user', record);
    bus.send('order', { total: 1 }); //! rejected-payload
    bus.send('order', new Twin()); //! rejected-payload
    bus.send('order', new Rush()); bus.send('rush', order);
    bus.send('rush', new Order()); //! rejected-payload
    bus.send('kind', { kind: 'ad' }); //! rejected-payload
    bus.send('kind', { kind: 'add' }); bus.send('kind', { kind: text });
    bus.send('list'); bus.send('list', []); bus.send('list', items);
    bus.send('list', 'a'); //! rejected-payload
    bus.send('date', new Date());
    bus.send('date', new Map()); //! rejected-payload`);
  expect(messages[0]).toBe(
    'no receiver of "n" accepts "one" (Shop.count takes number, Shop.flag takes boolean); ' +
      "change the payload or the parameter's type",
  );
});

test('knows what functions, observables and responders take', () => {
  expectMarked(`
    class Till { @Respond('price') price(sku: string) { return 1; } }
    export const binder = bus.bind(new Till());
    bus.on('typed', (n: number) => {}); bus.on('untyped', (n) => {});
    bus.toObservable('text', String); bus.toObservable('date', Date);
    bus.toObservable('guarded', (it): it is 1 => it === 1);
    bus.send('typed', ''); //! rejected-payload
    bus.send('text', 1); //! rejected-payload
    bus.send('date', {}); //! rejected-payload
    bus.request('price', 1); //! rejected-payload
    bus.send('untyped', ''); bus.send('text', ''); bus.send('date', new Date()); bus.send('guarded', '');
    bus.request('price', 'tea');`);
});

test('is quiet if a typed pattern or a dynamic receiver may take the payload, but not for a logger', () => {
  expectMarked(`declare const id: string;
    bus.on(['a.n', 'b.n', 'c.n'], (n: number) => {});
    bus.on('a.*', (text: string) => {}); bus.on(\`b.\${id}\`, (text: string) => {}); bus.on('**', () => {});
    bus.send('a.n', ''); bus.send('b.n', '');
    bus.send('c.n', ''); //! rejected-payload`);
});

const LEDGER = `class UserDto { id = 1 } declare const user: UserDto;
  interface Entry { id: number; tenant: string }
  class Ledger {
    @Receive('t') book(entry: Entry) {}
    @Receive('t') count(entry: { id: number }) {}
    @Receive('u') welcome(user: UserDto) {}
  }
  export const binder = bus.bind(new Ledger());`;

test('names each receiver that a payload nearly fits', () => {
  const messages = expectMarked(`${LEDGER}
    bus.send('t', { id: 1 }); //! rejected-payload
    bus.sendSerial('u', { ...user }); //! rejected-payload
    bus.send('t', { id: 1, tenant: '' }); bus.send('u', user);`);
  const mend = "change the payload or the parameter's type";
  expect(messages).toEqual([
    `the payload of "t" does not fit Ledger.book (it lacks the key "tenant"); ${mend}`,
    'the payload of "u" does not fit Ledger.welcome ' +
      `(it is a plain object, not an instance of UserDto); ${mend}`,
  ]);
});

test('looks through casts and annotations to what is written, and trusts them for the rest', () => {
  expectMarked(`${LEDGER} declare const untyped: any, some: { id: number; name: string };
    const cast = { id: 1 } as Entry, annotated: UserDto = { id: 1 };
    const filled = { id: 1 } as Entry; filled.tenant = '';
    const edited = { ...user }; edited.id = 2;
    function emit(tag: string, data: unknown) { bus.send(tag, data as any); }
    bus.send('t', { id: 1 } as Entry); //! rejected-payload
    bus.send('t', <Entry>(<unknown>{ id: 1 })); //! rejected-payload
    bus.send('t', cast); //! rejected-payload
    emit('t', { id: 1 } as Entry); //! rejected-payload
    bus.send('u', annotated); //! rejected-payload
    bus.send('u', edited); //! rejected-payload
    bus.send('u', { ...untyped } as UserDto); //! rejected-payload
    bus.send('u', untyped as string); //! rejected-payload
    bus.send('t', filled); bus.send('t', untyped as Entry); bus.send('t', { ...some } as any as Entry);
    bus.send('t', some as typeof some & Entry); bus.send('u', some as UserDto);`);
});

test.each([
  [`bus.configure({ mismatch: 'deliver' });`, ''],
  [`const options = { mismatch: 'skip' } as const; bus.configure({ ...options });`, ''],
  [`bus.configure({ mismatch: 'fail' });`, '//! rejected-payload'],
  [
    `class Other { @Receive({ tag: 't', mismatch: 'skip' }) on(it: Entry) {} } void bus.bind(new Other());`,
    '//! rejected-payload',
  ],
])('heeds the mismatch option of the bus: %s', (setUp, mark) => {
  expectMarked(`${LEDGER} ${setUp} bus.send('u', user);
    bus.send('t', { id: 1 }); ${mark}`);
});

test('is quiet if the payload is tested or filled on its way', () => {
  expectMarked(`
    function emit(tag: string, data?: { id: number }) { if (data) bus.send(tag, data); }
    const filled = {}; Object.assign(filled, { id: 1 });
    bus.on('a', (user: { id: number }) => {});
    emit('a'); bus.send('a', filled);
    bus.send('a', {}); //! rejected-payload`);
});

test('takes a class of the project for a class, whatever its name', () => {
  expectMarked(`class Symbol { ticker = '' }
    bus.toObservable('a', Symbol); bus.send('a', new Symbol());
    bus.send('a', 'ACME'); //! rejected-payload`);
});

test('is quiet if a variable may hold more than its type shows', () => {
  expectMarked(`class Order { total = 1 } class Rush extends Order { hours = 1 }
    declare const Kind: typeof Order; const Alias = Order, Unnamed = class { total = 1 };
    let latest = { total: 1 }; latest = new Rush();
    bus.toObservable('a', Rush); bus.on('b', (rush: { total: number; hours: number }) => {});
    bus.send('a', new Kind()); bus.send('a', latest); bus.send('b', latest);
    bus.send('a', new Alias()); //! rejected-payload
    bus.send('b', new Unnamed()); //! rejected-payload`);
});

test('gives a wrapper its default in place of undefined', () => {
  expectMarked(`function emit(tag: string, count = 1) { bus.send(tag, count); }
    function pass(tag: string, count?: number) { bus.send(tag, count); }
    bus.on('a', (count: number) => {}); emit('a', undefined);
    pass('a', undefined); //! rejected-payload`);
});

test('claims no refusal by a receiver with filter: false', () => {
  expectMarked(`
    const Loose = (tag: string) => Receive(tag, { filter: false, mismatch: 'skip' });
    class Shop {
      @Receive('a', { filter: false }) a(n: number) {}
      @Loose('b') b(item: { id: number }) {}
      @Receive('c') c(n: number) {}
    }
    export const binder = bus.bind(new Shop());
    bus.send('a', 'text'); bus.send('b', {});
    bus.send('c', 'text'); //! rejected-payload`);
});

test.each([
  ['bus.configure({ filter: false });', ''],
  ['declare const filter: boolean; const options = { filter }; bus.configure(options);', ''],
  ['bus.configure({ filter: true });', '//! rejected-payload'],
  ['export const query = { filter: (n: number) => n > 0 };', '//! rejected-payload'],
])("follows the bus's filter, unless the receiver has its own: %s", (setUp, mark) => {
  expectMarked(`${setUp}
    class Shop {
      @Receive('a') a(n: number) {}
      @Receive('b', { filter: true }) b(n: number) {}
    }
    export const binder = bus.bind(new Shop());
    bus.toObservable('c', Number);
    bus.send('a', 'text'); ${mark}
    bus.send('b', 'text'); //! rejected-payload
    bus.send('c', 'text'); //! rejected-payload`);
});

test.each([
  [`bus.configure({ mismatch: 'deliver' });`, '', '//! skipped-payload'],
  ['', `, { mismatch: 'deliver' }`, '//! skipped-payload'],
  [`bus.configure({ mismatch: 'deliver' });`, `, { mismatch: 'skip' }`, ''],
  ['', '', ''],
])('finds the look-alikes that "deliver" skips: %s %s', (setUp, options, mark) => {
  expectMarked(`${setUp} enum State { Open = 'open', Done = 'done' }
    class Parcel { id = 1; kilos = 1 } class Twin { id = 1; kilos = 1 } class Other { sku = '' }
    class Depot {
      @Receive('p.*'${options}) audit(parcel: Parcel) {}
      @Receive('twin'${options}) load(parcel: Parcel) {}
      @Receive('state'${options}) show(job: { id: number; state: State }) {}
      @Receive(['p.in', 'twin', 'state']) sibling(it: { id: number } | Other) {}
    }
    export const binder = bus.bind(new Depot());
    bus.send('p.in', { id: 1 }); ${mark}
    bus.send('twin', new Twin()); ${mark}
    bus.send('state', { id: 1, state: null }); ${mark}
    bus.send('p.in', new Other()); bus.send('p.in', { id: 1, sku: '' }); bus.send('twin', new Other());
    bus.send('twin', new Parcel()); bus.send('state', { id: 1, state: 'lost' });`);
});

test('goes by the type that a subclass gives an inherited receiver', () => {
  const messages = expectMarked(`
    class Indexer<T> {
      @Receive('found') add(item: T) {}
      @Receive('lost') drop(item: T) {} //! never-sent
      @Receive('count') count(by: number) {}
    }
    class Texts extends Indexer<string> { override count(by: number | boolean) {} }
    export const binder = bus.bind(new Texts());
    bus.send('found', 'text'); bus.send('count', true);
    bus.send('found', 1); //! rejected-payload
  `);
  expect(messages[1]).toContain('(Texts.add takes string)');
});
