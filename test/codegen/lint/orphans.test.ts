import { expect, test } from 'vitest';
import { named } from '../../../codegen/analysis/flow/tags.js';
import { nearestTo } from '../../../codegen/analysis/lint/typos.js';
import { expectMarked } from '../flow/support.js';

test('warns of a tag with no partner, and names the nearest', () => {
  const messages = expectMarked(`
    bus.on(['cart.add', 'cart.ads.shown', 'order.*'], () => {});
    bus.send('cart.add'); bus.send('cart.ads.shown'); bus.send('order.paid');
    bus.send('cart.dad'); //! never-received
    bus.send('odrer.paid'); //! never-received
    bus.send('weather'); //! never-received
    bus.toObservable('Cart.Add'); //! never-sent
    bus.iterate('user.**'); //! never-sent`);
  expect(messages).toEqual([
    '"cart.dad" is sent, but nothing receives it; did you mean "cart.add"?',
    '"odrer.paid" is sent, but nothing receives it; did you mean "order.*"?',
    '"weather" is sent, but nothing receives it; add a receiver, or remove the send',
    '"Cart.Add" is received, but nothing sends it; did you mean "cart.add"?',
    '"user.**" is received, but nothing sends it; send it, or remove the receiver',
  ]);
});

test('keeps requests apart from events', () => {
  const messages = expectMarked(`
    class Till {
      @Respond('till.total') total() { return 1; }
      @Respond('till.idle') idle() {} //! never-requested
    }
    export const binder = bus.bind(new Till());
    bus.request('till.total');
    bus.request('till.totl'); //! never-answered
    bus.send('till.total'); //! never-received
    bus.respond('any.*', () => 1); //! never-requested
    bus.request('any.thing'); //! never-answered`);
  expect(messages.slice(1, 3)).toEqual([
    '"till.totl" is requested, but nothing answers it; did you mean "till.total"?',
    '"till.total" is sent, but nothing receives it; it has a responder, so use request',
  ]);
});

test('knows class events by identity, with their base classes', () => {
  expectMarked(`
    class Base {} class Saved extends Base {} class Lonely {} class Unsent extends Base {}
    class Wide {} class Narrow extends Wide {}
    namespace Other { export class Saved {} }
    class Log { @Receive() any(event: Base) {} }
    export const binder = bus.bind(new Log());
    bus.post(new Saved());
    bus.post(new Lonely()); //! never-received
    bus.post(new Other.Saved()); //! never-received
    bus.on(Unsent, () => {}); //! never-sent
    declare const some: Wide; bus.post(some); bus.on(Narrow, () => {});
    class Dated { at = 1 } declare const dated: { at: number };
    bus.post(dated); bus.on(Dated, () => {});`);
});

test('is quiet about bridged tags, and only those', () => {
  expectMarked(`import { bridge, broadcastChannel } from 'apollo-rxbus/bridge';
    class Far {} class Farther extends Far {}
    const tags = ['cart.**', Far];
    bridge(bus, broadcastChannel('shop'), { tags, classes: { Far } });
    bus.send('cart.a.b'); bus.toObservableSticky('cart.c'); bus.on('*.d', () => {});
    bus.request('cart.total'); bus.respond('cart.count', () => 1); bus.post(new Farther());
    bus.on('cart.n', (n: number) => {}); bus.send('cart.n', 'for both sides'); //! rejected-payload
    bus.send('cart'); //! never-received`);
});

test('is quiet about all tags if those of a bridge are unknown', () => {
  expectMarked(`import { bridge, broadcastChannel, type BridgeOptions } from 'apollo-rxbus/bridge';
    declare const options: BridgeOptions;
    bridge(bus, broadcastChannel('shop'), options);
    bus.send('a'); bus.post(new Date());`);
});

test('warns of a sticky receiver or reader whose tag is never sent sticky', () => {
  expectMarked(`import { useSticky } from 'apollo-rxbus/react';
    class Theme {}
    class View {
      @Receive('plain', Receive.Type.STICKY) a() {} //! never-sticky
      @Receive({ tag: 'both', type: 'sticky-remove' }) b() {}
      @Receive('unsent', 'sticky') c() {} //! never-sent
    }
    export const binder = bus.bind(new View());
    bus.send('plain'); bus.send('both'); bus.sendSticky('both'); bus.post(new Theme());
    bus.on('plain', () => {}, { type: 'sticky' }); //! never-sticky
    bus.toObservableSticky(Theme); //! never-sticky
    useSticky('plain'); //! never-sticky
    bus.sendSticky('read'); bus.getStickyEvent('read');
    declare const type: 'sticky' | 'normal'; bus.on('plain', () => {}, { type });`);
});

test('gives one warning for a call, however many tags it may have', () => {
  const union = Array.from({ length: 240 }, (_, at) => `'t${at}'`).join(' | ');
  const messages = expectMarked(`declare const tag: ${union};
    bus.on('t0', () => {});
    bus.send(tag); //! never-received
    bus.on(['t1', 't2'], () => {}, { type: 'sticky' }); //! never-sticky`);
  expect(messages[0]).toBe(
    '"t3", "t4", "t5" and 234 more may be sent here, but nothing receives them; ' +
      'correct the tags, or narrow their type',
  );
});

test.each([
  ['onBillCraeted', 'onBillCreated', true],
  ['onBilCreated', 'onBillCreated', true],
  ['bill_created', 'billCreated', true],
  ['cart.add', 'cart.added', true],
  ['subcsripton.ended', 'subscription.ended', true],
  ['onRoleCreated', 'onBillCreated', false],
  ['onTeamCreated', 'onItemCreated', false],
  ['onBillCreated', 'onBillUpdated', false],
  ['user.login', 'user.logout', false],
  ['post.unpublished', 'post.published', false],
  ['wizard.step1', 'wizard.step2', false],
  ['cart.item', 'cart.item.a', false],
])('%s as a misspelling of %s: %s', (tag, other, isNear) => {
  expect(nearestTo(named(tag), [named(other)])).toEqual(isNear ? named(other) : undefined);
});

test('knows postAsync, collect, and the options of a send', () => {
  expectMarked(`
    class Saved {} class Lonely {}
    bus.on([Saved, 'quote'], (data: object) => {});
    bus.postAsync(new Saved(), { headers: { a: 'b' } });
    bus.collect('quote', {}, { headers: {} });
    bus.collect('quote', 7, { headers: {} }); //! rejected-payload
    bus.postAsync(new Lonely(), { transaction: new Saved() }); //! never-received
    bus.collect('qoute'); //! never-received`);
});

test('takes nextEvent for a receiver, and nothing else of a test for a use', () => {
  expectMarked(`import { nextEvent, track } from 'apollo-rxbus/testing';
    class Saved {}
    export class Suite {
      async run() {
        nextEvent(bus, ['order.*', Saved], { timeout: 1 });
        nextEvent(bus, 'odrer.paid'); //! never-sent
        const run = await track(bus, () => bus.send('order.paid'), { mute: ['mail.*'] });
        bus.post(new Saved());
        run.sent('never'); run.handledBy('Stock.reserve');
      }
    }`);
});

test("is quiet about the sends and durable handlers of a store's tags, and only those", () => {
  expectMarked(`import { durable, memoryStore } from 'apollo-rxbus/durable';
    void durable(bus, memoryStore(), { tags: ['order.*'] });
    class Billing {
      @Receive('order.paid', { durable: 'a' }) paid() {}
      @Receive('user.left', { durable: 'b' }) left() {} //! never-sent
    }
    export const binder = bus.bind(new Billing());
    bus.on('order.lost', () => {}, { durable: 'c' });
    bus.sendAsync('order.placed');
    bus.sendAsync('user.joined'); //! never-received
    bus.on('order.shipped', () => {}); //! never-sent
    bus.request('order.total'); //! never-answered`);
});
