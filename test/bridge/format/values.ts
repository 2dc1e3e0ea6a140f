export class Money {
  constructor(readonly cents: bigint) {}
}

function cycle() {
  const node: any = { name: 'loop' };
  node.self = node;
  return node;
}

export const OPTIONS = { tags: ['**', Money], classes: { Money } };

/** What the stream samples mean, in order. The last two share a stream message. */
export const EVENTS: [unknown, unknown][] = [
  ['order.placed', { id: 7, items: ['tea'] }],
  ['order.empty', undefined],
  ['order.rich', new Map<unknown, unknown>([[new Date(0), new Set([1n, undefined])]])],
  ['order.cycle', cycle()],
  [Money, new Money(990n)],
  ['@a b..*.é', 'odd tag'],
  [`${'long'.repeat(20)}${'.x'.repeat(30)}`, 'long tag'],
  ['order.packed', 1],
  ['order.packed', 2],
];

/** What the KV samples mean. `cart.gone` is a removal. */
export const STICKY: [string, unknown][] = [
  ['cart.default', 'stored before the bridge opened'],
  ['cart.total', new Money(5n)],
  ['cart.gone', undefined],
];

/** What the parked samples mean, and what their handlers threw. */
export const PARKED = [
  {
    tag: 'order.placed',
    data: { id: 7, items: ['tea'] },
    thrown: new RangeError('the database is down'),
    error: { name: 'RangeError', message: 'the database is down' },
  },
  {
    tag: Money,
    data: new Money(990n),
    thrown: 'line one\nline two',
    error: { name: 'Error', message: 'line one\nline two' },
  },
];
