import { Apollo } from 'apollo-rxbus';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/bus.js';
import { binder, setUpBound } from './set-up.js';
import * as classes from './subscribers/near-misses.js';
import { Animal, Dog } from './subscribers/payloads.js';

const { BranchLedger, BuiltIns, JobTaker, Kennel, Later, Ledger, Logger, Namer } = classes;
const briefly = (warnings) => warnings.map(({ code, receiver }) => `${code} ${receiver}`);

describe('a near miss', () => {
  it('is skipped with one warning for the method, which names the key and the mend', async () => {
    const { bus, log, warnings, mount } = setUpBound();
    for (const type of [Ledger, Ledger, BranchLedger]) mount(type);
    bus.send('entry', { id: 1 });
    bus.init(binder);
    mount(Ledger);
    await bus.sendAsync('entry', { id: 2 });
    expect(log).toEqual(Array(7).fill('count'));
    const message = expect.stringMatching(/Ledger\.book .*"entry".*"tenant".*mismatch: 'deliver'/);
    expect(warnings).toEqual([
      { code: 'payload-mismatch', tag: 'entry', receiver: 'Ledger.book', message },
    ]);
  });

  it.each([
    ['dog', { ...new Dog() }, 'Dog'],
    ['dog', Object.create(null), 'Dog'],
    ['dog', runInNewContext('({})'), 'Dog'],
    ['shape', { kind: 'square', radius: 1 }, '"side"'],
    ['shape', { radius: 1 }, '"kind"'],
  ])('on %s, %o, names %s, beside a logger too', (tag, payload, cause) => {
    const { bus, log, warnings, mount } = setUpBound();
    [Logger, Kennel].forEach((type) => mount(type));
    bus.send(tag, payload);
    expect(log).toEqual(['logged']);
    expect(warnings).toMatchObject([
      { code: 'payload-mismatch', message: expect.stringContaining(cause) },
    ]);
  });

  it.each([
    ['deliver', ['book', 'count'], 0],
    ['skip', ['count'], 0],
    ['fail', ['count'], 1],
  ] as const)('under %s calls %j', (mismatch, calls, failures) => {
    const { bus, log, warnings, errors, mount } = setUpBound({ mismatch });
    mount(Ledger);
    bus.send('entry', { id: 1 });
    expect([log, warnings]).toEqual([calls, []]);
    const failure = { error: expect.any(TypeError), tag: 'entry', receiver: 'Ledger.book' };
    expect(errors).toEqual(Array(failures).fill(failure));
  });

  it("is an awaiting sender's failure under 'fail'", async () => {
    const { bus, log, mount } = setUpBound({ mismatch: 'fail' });
    mount(Ledger);
    await expect(bus.sendSerial('entry', { id: 1 })).rejects.toThrow(/Ledger\.book.*"tenant"/);
    expect(log).toEqual([]);
  });

  it.each(['warn', 'deliver', 'fail', 'skip'] as const)(
    "follows the receiver's option, not the bus's %s",
    async (mismatch) => {
      const { bus, log, warnings, errors, mount } = setUpBound({ mismatch });
      mount(classes.Opinionated);
      await bus.sendAsync('dog', {});
      expect([log, warnings]).toEqual([['lenient'], []]);
      expect(errors).toMatchObject([{ receiver: 'Opinionated.strict' }]);
    },
  );

  it('is told of a replay, and of a payload that changed while it waited', async () => {
    for (const isChanged of [false, true]) {
      const { bus, log, warnings, mount } = setUpBound();
      const entry: { id?: number } = isChanged ? { id: 1 } : {};
      bus.sendSticky('entry', entry);
      mount(Later);
      delete entry.id;
      await microtasks();
      expect([log, briefly(warnings)]).toEqual([[], ['payload-mismatch Later.book']]);
    }
  });

  it('goes to the console by default, as text', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const bus = new Apollo();
    bus.toObservable('100%s', Dog).subscribe();
    bus.send('100%s', {});
    expect(warn.mock.calls).toEqual([['%s', expect.stringMatching(/"100%s".*Dog/)]]);
    warn.mockRestore();
  });

  it('stops no delivery if onWarning throws', async () => {
    const onWarning = () => JSON.parse('');
    const { bus, log, errors, mount } = setUpBound({ onWarning });
    mount(Ledger);
    bus.send('entry', { id: 1 });
    await microtasks();
    expect([log, errors]).toMatchObject([['count'], [{ receiver: 'onWarning' }]]);
  });
});

describe('a filter that chooses', () => {
  it.each([
    ['dog', new Animal(), 'Kennel.welcome'],
    ['dog', 1, 'Kennel.welcome'],
    ['shape', { kind: 'oval' }, 'Kennel.draw'],
    ['shape', [], 'Kennel.draw'],
  ])("delivers no %s of %o under 'deliver', and warns if nobody takes it", (tag, payload, name) => {
    const { bus, log, warnings, mount } = setUpBound({ mismatch: 'deliver' });
    [Logger, Kennel, Kennel].forEach((type) => mount(type));
    bus.on(tag, (data) => data);
    [1, 2].forEach(() => bus.send(tag, payload));
    expect([log, briefly(warnings)]).toEqual([['logged', 'logged'], [`payload-refused ${name}`]]);
  });

  it('is silent when a typed receiver takes it, before or after, live or replayed', () => {
    const { bus, log, warnings, mount } = setUpBound();
    [Ledger, Namer].forEach((type) => mount(type));
    bus.send('entry', 'a name');
    bus.sendSticky('entry', { id: 1, tenant: 'a' });
    mount(Namer);
    expect([log, warnings]).toEqual([['call', 'book', 'count'], []]);
  });

  it('is silent about the replay of a value that every receiver took when it was sent', () => {
    const { bus, log, warnings, mount } = setUpBound();
    mount(Ledger);
    bus.sendSticky('entry', { id: 1, tenant: 'a' });
    mount(Namer);
    expect([log, warnings]).toEqual([['book', 'count'], []]);
  });

  it("is silent on a pattern, and under 'skip'", () => {
    const { bus, log, warnings, mount } = setUpBound();
    mount(Kennel);
    [{}, 1].forEach((payload) => bus.send('any.thing', payload));
    bus.configure({ mismatch: 'skip' });
    bus.send('dog', 1);
    expect([log, warnings]).toEqual([[], []]);
  });
});

it('takes the built-ins of another realm for what they are', () => {
  const { bus, log, warnings, mount } = setUpBound();
  mount(BuiltIns);
  bus.toObservable('value', Date).subscribe(() => log.push('observed'));
  const made = 'new Date, new Map, new Uint8Array, /a/, new (class extends Map {})';
  const [date, ...others] = runInNewContext(`[${made}]`);
  for (const value of [date, ...others]) bus.send('value', value);
  bus.postSticky(date);
  expect([log.join(), warnings]).toEqual(['take,observed,take,take,take,take,posted', []]);
  expect(bus.getStickyEvent(date.constructor, Date)).toBe(date);
  bus.send('value', runInNewContext('new Set'));
  expect(briefly(warnings)).toEqual(['payload-refused BuiltIns.take']);
});

it("posts another realm's class to its own receivers, though a global has its name", () => {
  const { bus, log } = setUpBound();
  const Foreign = runInNewContext('(class Request {})');
  bus.on(Foreign, () => log.push('heard'));
  bus.post(new Foreign());
  expect(log).toEqual(['heard']);
});

it('warns for each tag of an ofType, and never for a predicate', () => {
  const { bus, warnings } = setUpBound();
  for (const tag of ['a', 'a', 'b']) bus.toObservable(tag, String).subscribe();
  bus.toObservable('c', (n: number) => n > 5).subscribe();
  for (const tag of ['a', 'b', 'c']) bus.send(tag, 1);
  expect(warnings.map(({ tag }) => tag)).toEqual(['a', 'b']);
});

it.each([true, false])('reports a filter that throws once for each instance (%s)', (isWatched) => {
  const { bus, log, errors, mount } = setUpBound();
  if (isWatched) bus.events.subscribe();
  bus.deadEvents.subscribe(() => log.push('dead'));
  [1, 2, 3].forEach(() => mount(JobTaker));
  bus.send('job', {
    get state() {
      throw new Error('getter');
    },
  });
  expect([log, errors.length]).toEqual([[], 3]);
});

it.each([2, 3])('tests a payload for each of %i instances, on every send', (instances) => {
  const { bus, log, warnings, mount } = setUpBound();
  for (let n = 0; n < instances; n++) mount(JobTaker, `${n}`);
  [1, 2, 3].forEach(() => bus.send('job', { state: 'open' }));
  expect([log, warnings]).toEqual([['0:take', '0:take', '0:take'], []]);
});

it('gives an override with no decorator the parameters that it adds', async () => {
  const { bus, log, mount } = setUpBound();
  mount(classes.Curious);
  [1, 'filtered', 2].forEach((value) => bus.send('open', value));
  expect(log.join()).toBe('open 1:open,blind:1,blind:filtered,open 2:open,blind:2');
  expect(await bus.request('ask', 1)).toBe('ask');
});

it.each<[string, (bus: Apollo) => unknown]>([
  ...['plain', 'general'].flatMap((tag): [string, (bus: Apollo) => unknown][] => [
    [
      `send of ${tag}`,
      function theSender(bus) {
        bus.send(tag);
      },
    ],
    [
      `sendSticky of ${tag}`,
      function theSender(bus) {
        bus.sendSticky(tag);
      },
    ],
    [
      `sendAsync of ${tag}`,
      function theSender(bus) {
        return bus.sendAsync(tag);
      },
    ],
    [
      `sendSerial of ${tag}`,
      function theSender(bus) {
        return bus.sendSerial(tag);
      },
    ],
    [
      `subject of ${tag}`,
      function theSender(bus) {
        bus.subject(tag).next(undefined);
      },
    ],
  ]),
  [
    'request',
    function theSender(bus) {
      return bus.request('ask.badly');
    },
  ],
])(
  "shows the sender in the ten frames of a handler's error, after the first %s",
  async (_, send) => {
    const { bus, errors } = setUpBound({ rejectWith: 'first' });
    bus.bind(new classes.Thrower());
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 10;
    const sent = Promise.resolve(send(bus));
    Error.stackTraceLimit = stackTraceLimit;
    const error = await sent.then(
      () => errors[0].error,
      (error) => error,
    );
    expect(error.stack).toContain('theSender');
  },
);
