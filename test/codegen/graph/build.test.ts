import { expect, test } from 'vitest';
import { buildGraph } from '../../../codegen/analysis/graph/build.js';
import { toMermaid } from '../../../codegen/analysis/graph/mermaid.js';
import { flowOf, projectOf } from '../flow/support.js';

/** `id [marks]: senders' lines > receivers' lines`. */
function outlineOf(source: string) {
  return buildGraph(flowOf(projectOf(source))).tags.map(
    ({ id, form, orphan, bridged, senders, receivers }) => {
      const marks = [form !== 'exact' && form, orphan, bridged && 'bridged']
        .filter(Boolean)
        .join(' ');
      const [from, to] = [senders, receivers].map((ends) => ends.map(({ line }) => line).join());
      return `${id} [${marks}]: ${from} > ${to}`;
    },
  );
}

test('gives each sender and receiver with its place', () => {
  const graph = buildGraph(
    flowOf(
      projectOf(`
class Cart {
  @Receive('cart.*', 'sticky')
  show() {}
  add() { bus.sendSticky('cart.add'); }
}`),
    ),
  );
  const file = 'src/main.ts';
  expect(graph).toEqual({
    generator: 'apollo-rxbus',
    version: 1,
    tags: [
      {
        id: 'event:cart.add',
        name: 'cart.add',
        kind: 'event',
        form: 'exact',
        orphan: null,
        bridged: false,
        senders: [
          {
            name: 'Cart.add',
            scope: `${file}:5:3`,
            calledBy: [],
            via: 'sendSticky',
            tag: 'cart.add',
            sticky: true,
            file,
            line: 5,
            column: 15,
          },
        ],
        receivers: [
          {
            name: 'Cart.show',
            scope: `${file}:4:3`,
            calledBy: [],
            via: '@Receive',
            tag: 'cart.*',
            sticky: true,
            file,
            line: 3,
            column: 3,
          },
        ],
      },
    ],
  });
});

test('joins patterns and dynamic tags to what they match, and lists the rest by themselves', () => {
  expect(
    outlineOf(`declare const id: string;
    bus.send('a.x');
    bus.on(['a.*', 'a.x'], () => {});
    bus.send(\`a.\${id}\`);
    bus.on('b.*', () => {});
    bus.send(\`c.\${id}\`);
    bus.request(id);
    bus.respond('a.x', () => 1);`),
  ).toEqual([
    'request:${…} [dynamic]: 7 > ',
    'event:a.x []: 2,4 > 3',
    'request:a.x []:  > 8',
    'event:b.* [pattern never-sent]:  > 5',
    'event:c.${…} [dynamic]: 6 > ',
  ]);
});

test('marks orphans, but not bridged tags', () => {
  expect(
    outlineOf(`import { bridge, broadcastChannel } from 'apollo-rxbus/bridge';
    bus.send('a'); bus.on('b', () => {}); bus.request('c'); bus.respond('d', () => 1);
    bus.send('far'); bridge(bus, broadcastChannel('x'), { tags: 'far' });`),
  ).toEqual([
    'event:a [never-received]: 2 > ',
    'event:b [never-sent]:  > 2',
    'request:c [never-answered]: 2 > ',
    'request:d [never-requested]:  > 2',
    'event:far [bridged]: 3 > ',
  ]);
});

test('shows the receivers of a base class at each class that is posted', () => {
  expect(
    outlineOf(`class Base {} class Saved extends Base {} namespace Other { export class Saved {} }
    bus.post(new Saved());
    bus.on(Base, () => {});
    bus.post(new Other.Saved());`),
  ).toEqual([
    'class:src/main.ts#Saved []: 2 > 3',
    "class:src/main.ts#Saved' [never-received]: 4 > ",
  ]);
});

test('links a handler to the helper that sends for it', () => {
  const { tags } = buildGraph(
    flowOf(
      projectOf(`
    class Cart {
      @Receive('a') add() { this.change(); }
      change() { this.save(); this.change(); }
      save() { bus.send('b'); setTimeout(() => bus.send('c')); }
    }`),
    ),
  );
  expect(tags[1]!.senders[0]!.calledBy).toEqual([tags[0]!.receivers[0]!.scope]);
  expect(tags[2]!.senders[0]!.calledBy).toEqual([]);
  expect(toMermaid({ generator: 'apollo-rxbus', version: 1, tags })).toContain(
    'f0 -.->|"calls"| f1',
  );
});

test('does not link a handler to itself for a method of a local object', () => {
  const source = `bus.on('a', () => { const local = { fire() { bus.send('b'); } }; local.fire(); });`;
  const { tags } = buildGraph(flowOf(projectOf(source)));
  expect(tags[1]!.senders[0]).toMatchObject({ scope: tags[0]!.receivers[0]!.scope, calledBy: [] });
});

test('marks durable handlers and stored tags', () => {
  const graph = buildGraph(
    flowOf(
      projectOf(`import { durable, memoryStore } from 'apollo-rxbus/durable';
        void durable(bus, memoryStore(), { tags: 'order.*' });
        class Billing { @Receive('order.placed', { durable: 'billing' }) invoice() {} }
        bus.on('order.placed', function mail() {}, { durable: String(1) });
        bus.on('order.placed', function log() {});`),
    ),
  );
  expect(graph.tags).toMatchObject([{ stored: true, bridged: false, orphan: null }]);
  expect(graph.tags[0]!.receivers.map((it) => it.durable)).toEqual(['billing', '${…}', undefined]);
  expect(toMermaid(graph)).toContain('t0(["order.placed<br>stored"])');
  expect(toMermaid(graph)).toContain('t0 ==>|"durable"| f0\n  t0 ==>|"durable"| f1\n  t0 --> f2');
});
