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
