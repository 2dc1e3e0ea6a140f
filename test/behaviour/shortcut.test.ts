import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { microtasks } from '../support/bus.js';
import { setUpBound } from './set-up.js';
import { Auditor, Opener, type Ticket, type Work } from './subscribers/workers.js';

// Every receiver here is plain. Watching `events` closes the shortcut, and must change nothing.

const ACTORS = [Opener, Opener, Opener, Opener, Auditor, Auditor, 'x.a', 'y', '**'] as const;

const contents = fc.record(
  { state: fc.constantFrom('open', 'open', 'open', 'taken'), owner: fc.constant('ada') },
  { requiredKeys: [] },
);
const step = fc.oneof(
  fc.tuple(
    fc.constantFrom('send', 'send', 'sendSticky', 'sendAsync'),
    fc.constantFrom('x.a', 'x.b', 'y'),
    contents,
  ),
  fc.tuple(fc.constantFrom('bind', 'bind', 'bind', 'unbind'), fc.nat(ACTORS.length - 1)),
);
const reaction = fc.record({
  steps: fc.array(step, { maxLength: 2 }),
  change: fc.constantFrom('none', 'none', 'take', 'open', 'disown'),
  ending: fc.constantFrom('nothing', 'nothing', 'false', 'throw', 'reject'),
});

async function run(steps, reactions, mismatch, isWatched: boolean) {
  const log: string[] = [];
  const idOf = (event) => `${event.tag} ${event.data.id} ${event.sticky}`;
  const { bus } = setUpBound({
    mismatch,
    onError: (error, { event, receiver }) =>
      log.push(`${String(error)} ${receiver} ${idOf(event)}`),
    onWarning: ({ message }) => log.push(message),
  });
  bus.deadEvents.subscribe((event) => log.push(`dead ${idOf(event)}`));
  if (isWatched) bus.events.subscribe();

  let [sent, calls] = [0, 0];
  const workOf =
    (actor: number): Work =>
    (method, ticket) => {
      const { steps = [], change, ending } = reactions[calls++] ?? {};
      log.push(`${actor}.${method} ${JSON.stringify(ticket)}`);
      if (change === 'disown') delete ticket.owner;
      if (change === 'take' || change === 'open')
        ticket.state = change === 'take' ? 'taken' : 'open';
      perform(steps);
      if (ending === 'throw') throw new Error('thrown');
      if (ending === 'reject') return Promise.reject(new Error('rejected'));
      return ending === 'false' ? false : undefined;
    };
  const binders = new Map();
  const subscribe = (actor: number) => {
    const kind = ACTORS[actor];
    if (typeof kind !== 'string') return bus.bind(new kind(workOf(actor)));
    return bus.on(kind, (ticket: Ticket) => workOf(actor)('on', ticket));
  };
  const send = (action: string, tag: string, ticket) =>
    void bus[action](tag, ticket)?.then(
      () => log.push(`resolved ${ticket.id}`),
      ({ errors }) => log.push(`failed ${ticket.id}: ${errors.join()}`),
    );
  function perform(list) {
    for (const [action, subject, fields] of list) {
      if (action.startsWith('send')) send(action, subject, { id: ++sent, ...fields });
      else if (action === 'unbind') binders.get(subject)?.unbind();
      else if (binders.get(subject)?.closed ?? true) binders.set(subject, subscribe(subject));
    }
  }
  perform(steps);
  await microtasks();
  return log;
}

it('does the same with and without the shortcut, also when handlers change payloads', async () => {
  const seen: string[] = [];
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 50, size: 'max' }),
    fc.array(reaction, { maxLength: 40, size: 'max' }),
    fc.constantFrom('warn', 'deliver', 'fail', 'skip'),
    async (steps, reactions, mismatch) => {
      const expected = await run(steps, reactions, mismatch, true);
      expect(await run(steps, reactions, mismatch, false)).toEqual(expected);
      seen.push(...expected);
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 300 });
  const kinds = ['.open', 'dead', 'thrown', 'rejected', 'TypeError', 'lacks', 'no receiver'];
  for (const kind of [...kinds, 'resolved', 'failed']) {
    expect(seen.filter((line) => line.includes(kind)).length, kind).toBeGreaterThan(20);
  }
});

describe.each([true, false])('a sticky event, with `events` watched: %s', (isWatched) => {
  function setUpOpener(firstHandler: (bus, opener: Opener) => unknown) {
    const { bus, warnings } = setUpBound();
    if (isWatched) bus.events.subscribe();
    const opener = new Opener(() => {});
    bus.on('y', (_) => void firstHandler(bus, opener));
    bus.bind(opener);
    // From inside a handler, so that it has to wait for its turn.
    bus.on('go', (ticket: Ticket) => bus.sendSticky('y', ticket));
    return { bus, warnings };
  }

  it('is not called refused if a receiver that might have taken it left meanwhile', () => {
    const { bus, warnings } = setUpOpener((bus, opener) => bus.unbind(opener));
    bus.send('go', { id: 1, state: 'open' });
    bus.toObservableSticky('y', Number).subscribe();
    expect(warnings).toEqual([]);
  });

  it('is not called refused if a receiver with a filter has had it as a replay', () => {
    const { bus, warnings } = setUpOpener((bus) =>
      bus.toObservableSticky('y', (data) => data !== undefined).subscribe(),
    );
    bus.send('go', { id: 1, state: 'taken' });
    expect(warnings).toEqual([]);
  });

  it('is called refused if no receiver with a filter took it', () => {
    const { bus, warnings } = setUpOpener(() => {});
    bus.send('go', { id: 1, state: 'taken' });
    expect(warnings).toMatchObject([{ code: 'payload-refused', receiver: 'Opener.open' }]);
  });
});
