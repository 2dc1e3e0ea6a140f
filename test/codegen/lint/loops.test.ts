import { expect, test } from 'vitest';
import { expectMarked } from '../flow/support.js';
import { IMPORT } from '../support/project.js';

test('warns once of each loop, with its way', () => {
  const messages = expectMarked(`
    function emit(tag: string) { bus.send(tag); }
    class Table {
      @Receive('ping') ping(n: number) { console.log(n); bus.send('pong', 'x'); } //! event-loop
      @Receive('pong', 'normal', 'immediate') pong(text: string) { this.serve(); }
      serve() { bus.send('ping', 1); }
    }
    export const binder = bus.bind(new Table());
    bus.on('log.*', () => emit('log.seen')); //! event-loop
    class Echo {}
    bus.on(Echo, async () => { await bus.post(new Echo()); }); //! event-loop`);
  expect(messages[0]).toBe(
    'these handlers call each other without end: Table.ping sends "pong", ' +
      'then Table.pong sends "ping", and so on; put a condition on one send',
  );
});

test('is quiet if anything may end the loop or let others run', () => {
  expectMarked(`declare const flag: boolean, maybe: Apollo | undefined, debounce: any;
    function sometimes(tag: string) { if (flag) bus.send(tag); }
    bus.on('if', () => { if (flag) bus.send('if'); });
    bus.on('and', () => flag && bus.send('and'));
    bus.on('return', () => { if (flag) return; bus.send('return'); });
    bus.on('throw', () => { if (flag) throw 1; bus.send('throw'); });
    bus.on('await', async () => { await 0; bus.send('await'); });
    bus.on('argument', async () => bus.send('argument', await 0));
    bus.on('later', () => { void Promise.resolve().then(() => bus.send('later')); });
    bus.on('optional', () => maybe?.send('optional'));
    bus.on('choice', () => bus.send(flag ? 'choice' : 'if'));
    bus.on('wrapper', () => sometimes('wrapper'));
    bus.on('io', () => bus.send('io'), { observeOn: 'io' });
    bus.on('take', () => bus.send('take'), { take: 3 });
    bus.on('drop', () => bus.send('drop'), { backpressure: 'drop' });
    const once = bus.on('once', () => { once.unbind(); bus.send('once'); });
    class Shop {
      @Receive('filter') number(n: number) { bus.send('filter', 'text'); }
      @Receive('filter') text(text: string) {}
      @Receive('frame', 'normal', 'frame') frame() { bus.send('frame'); }
      @Receive('wrapped') @debounce wrapped() { bus.send('wrapped'); }
    }
    export const binder = bus.bind(new Shop());`);
});

test('tells passing an event to another bus from a loop', () => {
  expectMarked(`const other = new Apollo();
    bus.on('a', () => other.send('a'));
    class Relay { @Receive('b') b() { other.send('b'); } }
    class Stuck { @Receive('c') c() { other.send('c'); } } //! event-loop
    export const binders = [bus.bind(new Relay()), other.bind(new Stuck())];
    other.on('d', () => other.send('d')); //! event-loop`);
});

test.each([
  ['a function', 'function make() { return { bus: new Apollo() }; }', 'make()'],
  ['a field', 'class Side { bus = new Apollo(); }', 'new Side()'],
  ['a constructor', 'class Side { bus; constructor() { this.bus = new Apollo(); } }', 'new Side()'],
])('tells apart the buses that %s makes', (_, declaration, make) => {
  expectMarked({
    'src/main.ts': `${IMPORT} ${declaration} const left = ${make}, right = ${make};
      left.bus.on('a', () => right.bus.send('a'));`,
  });
});

test('knows a bus by the object that holds it', () => {
  expectMarked(`class Side { constructor(readonly bus: Apollo) {} }
    const left = new Side(bus), right = new Side(new Apollo());
    left.bus.on('a', () => right.bus.send('a'));
    left.bus.on('b', () => left.bus.send('b')); //! event-loop`);
});

test('does not put a handler on the bus of a class nested above it', () => {
  expectMarked(`const other = new Apollo();
    class Relay {
      make() { class Inner { @Receive('a') a() {} } return other.bind(new Inner()); }
      @Receive('a') a() { other.send('a'); }
    }
    export const binder = bus.bind(new Relay());`);
});

test('is quiet for a thread name that has a scheduler', () => {
  expectMarked(`declare const binder: any, scheduler: any;
    bus.init(binder, scheduler); bus.on('a', () => bus.send('a'));
    bus.configure({ schedulers: { trampoline: scheduler } });
    bus.on('b', () => bus.send('b'), { observeOn: 'trampoline' });
    bus.on('c', () => bus.send('c'), { observeOn: 'immediate' }); //! event-loop`);
});

test('is quiet if a call before the send may throw', () => {
  expectMarked(`declare const depth: number, schema: { check(it: unknown): void };
    function limit() { if (depth > 3) throw new Error(); return 1; }
    function indirectly() { [1].forEach(() => limit()); }
    function harmless() { return Math.max(depth, 1); }
    class Guard { level = limit(); }
    const state = { get checked() { return limit(); } };
    bus.on('own', () => { limit(); bus.send('own'); });
    bus.on('indirect', () => { const it = indirectly(); bus.send('indirect'); });
    bus.on('argument', () => bus.send('argument', limit()));
    bus.on('new', () => { new Guard(); bus.send('new'); });
    bus.on('getter', () => { void state.checked; bus.send('getter'); });
    bus.on('library', () => { schema.check(1); bus.send('library'); });
    bus.on('parse', () => { JSON.parse(''); bus.send('parse'); });
    bus.on('harmless', () => { harmless(); bus.send('harmless'); }); //! event-loop
    bus.on('after', () => { bus.send('after'); limit(); }); //! event-loop`);
});

test('is quiet if an override may end the loop', () => {
  expectMarked(`declare const flag: boolean;
    abstract class Base {
      @Receive('helper') helper() { this.next(); }
      next() { bus.send('helper'); }
      @Receive('handler') handler() { bus.send('handler'); }
      @Receive('guard') guarded() { this.guard(); bus.send('guard'); }
      guard() {}
      @Receive('kept') kept() { bus.send('kept'); } //! event-loop
    }
    class Leaf extends Base {
      override next() { if (flag) super.next(); }
      override handler() {}
      override guard() { if (flag) throw new Error(); }
    }
    class Unrelated { kept() {} }
    export const binder = bus.bind(new Leaf());`);
});

test('a detached handler runs inline and can loop, but a durable one does not', () => {
  expectMarked(`
    bus.on('a', () => bus.postAsync(new Date()), { detached: true }); //! event-loop
    bus.on(Date, () => bus.collect('a'));
    bus.on('b', () => bus.send('b'), { durable: 'b' });`);
});
