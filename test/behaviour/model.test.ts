import fc from 'fast-check';
import { expect, it } from 'vitest';
import { setUpBound } from './set-up.js';
import { Remembering, Simple, Wide, type Hear } from './subscribers/actors.js';

// Random programs run on the bus and on a model simple enough to be plainly right.

const ACTORS = [Simple, Simple, Simple, Remembering, Remembering, Wide];
const METHODS = new Map<
  unknown,
  { method: string; tags: string[]; type?: string; priority?: number; take?: number }[]
>([
  [
    Simple,
    [
      { method: 'a', tags: ['x.a'] },
      { method: 'y', tags: ['y'] },
    ],
  ],
  [
    Remembering,
    [
      { method: 'a', tags: ['x.a'], type: 'sticky', priority: 1 },
      { method: 'y', tags: ['y'], type: 'sticky-remove' },
    ],
  ],
  [Wide, [{ method: 'all', tags: ['x.a', 'x.b'], type: 'sticky', priority: -1, take: 3 }]],
]);

function realBus(hearOf: (actor: number) => Hear, hasShortcut = true) {
  const { bus } = setUpBound({ onError: () => {} });
  // A watched bus sends everything through its Subject.
  if (!hasShortcut) bus.events.subscribe();
  const actors = ACTORS.map((type, actor) => new type(hearOf(actor)));
  return {
    send: (tag, id) => bus.send(tag, id),
    sticky: (tag, id) => bus.sendSticky(tag, id),
    remove: (tag) => bus.removeStickyEvent(tag),
    bind: (actor) => bus.bind(actors[actor]),
    unbind: (actor) => bus.unbind(actors[actor]),
    stored: (tag) => bus.getStickyEvent(tag),
  };
}

function modelBus(hearOf: (actor: number) => Hear) {
  let receivers: any[] = [];
  const bound = new Set();
  const stored = new Map();
  let queue: (() => void)[] | undefined;

  function turn(job) {
    if (queue) return job();
    queue = [job];
    for (const each of queue) each();
    queue = undefined;
  }
  function deliver(to, tag, id) {
    for (const receiver of to
      .filter(({ tags }) => tags.includes(tag))
      .sort((a, b) => b.priority - a.priority)) {
      if (!receivers.includes(receiver) || receiver.take-- <= 0) continue;
      if (receiver.type === 'sticky-remove' && stored.get(tag) === id) stored.delete(tag);
      try {
        hearOf(receiver.actor)(receiver.method, tag, id);
      } catch {
        // A failure changes nothing for anyone else.
      }
    }
  }
  function send(tag, id) {
    const subscribed = [...receivers];
    turn(() => queue!.push(() => deliver(subscribed, tag, id)));
  }
  return {
    send,
    sticky(tag, id) {
      stored.delete(tag);
      stored.set(tag, id);
      send(tag, id);
    },
    remove: (tag) => stored.delete(tag),
    bind(actor) {
      if (bound.has(actor)) return;
      bound.add(actor);
      const added = METHODS.get(ACTORS[actor])!.map((each) => ({
        actor,
        priority: 0,
        take: Infinity,
        ...each,
      }));
      receivers.push(...added);
      const sticky = added.filter(({ type }) => type);
      turn(() => [...stored].forEach(([tag, id]) => deliver(sticky, tag, id)));
    },
    unbind(actor) {
      bound.delete(actor);
      receivers = receivers.filter((receiver) => receiver.actor !== actor);
    },
    stored: (tag) => stored.get(tag),
  };
}

const TAGS = ['x.a', 'x.b', 'y'];
const step = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.tuple(
      fc.constantFrom('send', 'send', 'sticky', 'remove'),
      fc.constantFrom(...TAGS),
    ),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(fc.constantFrom('bind', 'bind', 'unbind'), fc.nat(ACTORS.length - 1)),
  },
);
const reaction = fc.record({ steps: fc.array(step, { maxLength: 3 }), throws: fc.boolean() });

/** The n-th handler call of a run performs the n-th reaction. */
function run(createBus, steps, reactions) {
  const log: string[] = [];
  let sent = 0;
  const perform = (list) => list.forEach(([action, subject]) => bus[action](subject, ++sent));
  const bus = createBus((actor) => (method, tag, id) => {
    const reaction = reactions[log.push(`${actor}.${method} ${tag} ${id}`) - 1];
    perform(reaction?.steps ?? []);
    if (reaction?.throws) throw new Error('on purpose');
  });
  perform(steps);
  return { log, stored: TAGS.map(bus.stored) };
}

it('behaves as the model does for random sends, binds, unbinds and nested sends', () => {
  let calls = 0;
  const programs = fc.array(step, { maxLength: 60, size: 'max' });
  const reactions = fc.array(reaction, { maxLength: 40, size: 'max' });
  const property = fc.property(programs, reactions, (steps, reactions) => {
    const expected = run(modelBus, steps, reactions);
    expect(run(realBus, steps, reactions)).toEqual(expected);
    expect(run((hearOf) => realBus(hearOf, false), steps, reactions)).toEqual(expected);
    calls += expected.log.length;
  });
  fc.assert(property, { seed: 20_26, numRuns: 600 });
  expect(calls).toBeGreaterThan(5000);
});
