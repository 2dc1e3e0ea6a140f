import { describe, test } from 'vitest';
import { expectMarked } from '../flow/support.js';

const ON = `@Receive('a') on() {}`;
const SEND = `bus.send('a');`;

describe('never-bound', () => {
  test('knows the ways in which a class is bound', () => {
    expectMarked(`${SEND} import { useBind } from 'apollo-rxbus/react';
      abstract class Component { binder = bus.bind(this); }
      class ByBase extends Component { ${ON} }
      class BySubclass { ${ON} } class Leaf extends BySubclass {}
      class Sibling extends BySubclass { ${ON} } //! never-bound
      interface Startable { start(): void }
      class ByInterface { ${ON} start() {} }
      abstract class Port {} class ByImplements implements Port { ${ON} }
      class ByHook { ${ON} } class ByHelper { ${ON} } class InList { ${ON} } class InLoop { ${ON} }
      class Forgotten { ${ON} } //! never-bound
      const Mixin = <T extends new (...all: any[]) => object>(Base: T): T => { class Mixed extends Base { ${ON} } return Mixed; };
      const ByExpression = class { ${ON} };
      declare const startable: Startable, port: Port;
      function attach<T extends object>(target: T) { return bus.bind(target); }
      const all: object[] = [new InList()];
      export const binders = [
        bus.bind(new Leaf()), bus.bind(startable), bus.bind(port), attach(new ByHelper()),
        all.map((each) => bus.bind(each)), bus.bind(new ByExpression()),
      ];
      for (const each of [new InLoop()]) binders.push(bus.bind(each));
      useBind(new ByHook());`);
  });

  test('follows a method that is handed to a loop, and a reactive proxy', () => {
    expectMarked(`${SEND} declare function reactive<T>(it: T): { [Key in keyof T]: T[Key] };
      class WithThis { ${ON} } class Mapped { ${ON} } class Bound { ${ON} } class Kept { ${ON} }
      class Proxied { ${ON} }
      class Forgotten { ${ON} } //! never-bound
      const list = [new WithThis()], bind = bus.bind.bind(bus);
      list.forEach(bus.bind, bus);
      [new Mapped()].map(bus.bind, bus);
      [new Bound()].forEach(bus.bind.bind(bus));
      [new Kept()].forEach(bind);
      void bus.bind(reactive(new Proxied()));
      declare function expect(it: unknown): void; expect(bus.bind);`);
  });

  test.each([
    'const any = new Date(); Array.from(new Set<object>(), bus.bind, bus);',
    'declare const any: object;',
    'declare const Any: new () => object; const any = new Any();',
  ])('is quiet if anything may be bound: %s', (declaration) => {
    expectMarked(
      `${SEND} class Shop { ${ON} } ${declaration} export const binder = bus.bind(any);`,
    );
  });
});

describe('dropped-binder', () => {
  test('warns only if nothing can end the subscription', () => {
    expectMarked(`${SEND} declare const signal: any, options: { signal?: any };
      class Leaks { ${ON} mount() { bus.bind(this); } } //! dropped-binder
      class Unbinds { ${ON} mount() { bus.bind(this); } unmount() { bus.unbind(this); } }
      class Rebinds { ${ON} mount() { bus.bind(this); } unmount() { bus.bind(this).unbind(); } }
      class Aborts { ${ON} mount() { bus.bind(this, { signal }); bus.bind(this, options); } }
      class Keeps { ${ON} binder = bus.bind(this); mount() { return bus.bind(this); } }
      class Listens {
        constructor() {
          bus.on('a', () => {}); //! dropped-binder
          bus.on('a', () => {}, { take: 1 }); bus.on('a', () => {}, { signal });
        }
      }
      class Plain { ${ON} } class Later { ${ON} }
      bus.bind(new Plain()); //! dropped-binder
      void bus.bind(new Plain());
      const later = new Later(); bus.bind(later); bus.unbind(later);
      bus.on('a', () => {});
      function serve() { const own = new Apollo(); own.bind(new Plain()); }`);
  });

  test('is quiet if a spread may bring a signal', () => {
    expectMarked(`${SEND} declare const rest: [() => void, { signal: any }];
      class Listens { mount() { bus.on('a', ...rest); } }`);
  });

  test('is quiet in a file that resets the bus', () => {
    expectMarked(`${SEND} class Shop { ${ON} } bus.bind(new Shop()); bus.reset();`);
  });
});
