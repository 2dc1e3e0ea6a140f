import { expect, it } from 'vitest';
import { setUp } from '../support/bus.js';

it('runs a binder as the first release wrote it', () => {
  const { bus, log, warnings } = setUp();
  const isOpen = (data) => data?.state === 'open';
  class Taker {
    take(job) {
      log.push(job.id);
      job.state = 'taken';
      return false;
    }
  }
  const binding = {
    method: 'take',
    options: { tag: 'job' },
    wrapped: true,
    accepts: isOpen,
    call: (taker, data) => isOpen(data) && taker.take(data),
    callEach(batch, data) {
      if (!isOpen(data)) return;
      for (let taker = batch.next(); taker !== undefined; taker = batch.next()) {
        batch.returned(taker.take(data), data);
      }
    },
  };
  bus.init({ format: 1, describe: (add) => add(Taker, [binding]) });
  [new Taker(), new Taker()].forEach((taker) => bus.bind(taker));
  [1, 2].forEach((id) => bus.send('job', { id, state: 'open' }));
  expect([log, warnings]).toEqual([[1, 2], []]);
  bus.send('job', { id: 3 });
  expect([log, warnings]).toMatchObject([[1, 2], [{ code: 'payload-refused' }]]);
});

it.each([1, 3])('runs a binder with a call that tests, and a loop, for %i instances', (count) => {
  const { bus, log, warnings } = setUp();
  const isJob = (data) => typeof data === 'object' && 'id' in data;
  const isText = (data) => typeof data === 'string';
  class Taker {
    job(...given) {
      log.push(given);
    }
    text(...given) {
      log.push(given);
    }
  }
  const bindings = [
    {
      method: 'job',
      options: { tag: 'job' },
      wrapped: true,
      accepts: isJob,
      call: (taker, data) => (isJob(data) ? taker.job(data) : 'apollo-rxbus:refused'),
      expects: [{ keys: ['id'] }],
      callUntested: (taker, data) => taker.job(data),
      callAll: () => expect.unreachable(),
    },
    {
      method: 'text',
      options: { tag: 'text' },
      wrapped: true,
      accepts: isText,
      call: (taker, data) => (isText(data) ? taker.text(data) : 'apollo-rxbus:refused'),
    },
  ];
  bus.init({ format: 1, describe: (add) => add(Taker, bindings) });
  for (let at = 0; at < count; at++) bus.bind(new Taker());
  const calls = (tag: string, data) => (bus.send(tag, data), log.splice(0));
  expect(calls('job', { id: 1 })).toEqual(Array(count).fill([{ id: 1 }]));
  expect([calls('job', {}), calls('text', 1)]).toEqual([[], []]);
  expect(warnings.map(({ code }) => code)).toEqual(['payload-mismatch', 'payload-refused']);
  bus.configure({ mismatch: 'deliver' });
  expect(calls('job', {})).toEqual(Array(count).fill([{}]));
  bus.configure({ filter: false });
  expect(calls('text', 1)).toEqual(Array(count).fill([1]));
});

it("has the port that the first release's bridge reads", async () => {
  const { bus, log, errors } = setUp();
  const [state, wrap, publish, publishAndWait, request, fail] =
    bus[Symbol.for('apollo-rxbus.port')];
  const origin = {};
  bus.on('t', (data, event: any) => log.push([data, event.origin === origin, event.awaited]));
  publish(state, wrap('t', 1, false, origin));
  await publishAndWait(state, wrap('t', 2, true, origin));
  fail(state, wrap('t', 3, false, origin), 'bridge', 'lost');
  expect(log).toEqual([
    [1, true, false],
    [2, true, true],
  ]);
  expect([errors, bus.getStickyEvent('t')]).toEqual([
    [{ error: 'lost', tag: 't', receiver: 'bridge' }],
    2,
  ]);

  state.responderChanges.subscribe((tag) => log.push(tag));
  bus.respond('here', () => 'near');
  state.askElsewhere = () => Promise.resolve('far');
  expect([log.at(-1), [...state.responders.keys()]]).toEqual(['here', ['here']]);
  expect([await request(state, 'here', 1, {}, origin), await bus.request('there')]).toEqual([
    'near',
    'far',
  ]);
});
