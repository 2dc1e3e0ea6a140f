import { CHOOSING_SHAPES, HANDLER_SHAPES, KINDS, POSTED_SHAPES, USER_TAGS } from './shapes.js';
import { subscribeGroup, timeSends } from './steps.js';
import { expectCalls, timePasses } from './timing.js';

// What applications do all day, besides plain sends. There are three receivers unless said.

/** Times `count` calls of `action` a pass, each of which must make `callsEach` handler calls. */
async function timeEach(count, action, counters, callsEach, callsBefore = 0) {
  const { nanoseconds, done } = await timePasses(count, () => {
    for (let at = 0; at < count; at++) action();
  });
  expectCalls(counters, callsBefore + done * callsEach);
  return nanoseconds;
}

/** A receiver that comes and goes: its counter, and how to subscribe it. */
function visitor(contestant, classes, group) {
  const counter = contestant.bind ? new classes[`${group}0`]() : { total: 0 };
  const handler = HANDLER_SHAPES[0](counter);
  const subscribe = contestant.bind
    ? () => contestant.bind(counter)
    : () => contestant.on(group, handler, group === 'sticky' ? group : undefined);
  return { counter, subscribe };
}

/** A component mounts among 100 receivers: it subscribes, an event is sent, and it leaves. */
function mount(contestant, classes) {
  const residents = Array.from({ length: 10 }, () => subscribeGroup(contestant, classes, 'ten'));
  const { counter, subscribe } = visitor(contestant, classes, 'ten');
  const visit = () => {
    const handle = subscribe();
    contestant.send('ten', 1);
    contestant.off('ten', handle);
  };
  return timeEach(200, visit, [...residents.flat(), counter], 101);
}

/** The same while a logger listens, so that the receivers of two keys must be merged. */
function mountBesideLogger(contestant, classes) {
  contestant.on(contestant.post ? '**' : 'ten', (n) => void n);
  return mount(contestant, classes);
}

function stickyInAndOut(contestant, classes) {
  contestant.sendSticky('sticky', 1);
  const residents = subscribeGroup(contestant, classes, 'sticky');
  const { counter, subscribe } = visitor(contestant, classes, 'sticky');
  const visit = () => contestant.off('sticky', subscribe());
  return timeEach(500, visit, [...residents, counter], 1, residents.length);
}

function sendSticky(contestant, classes) {
  contestant.sendSticky('sticky', 1);
  const counters = subscribeGroup(contestant, classes, 'sticky');
  return timeEach(2000, () => contestant.sendSticky('sticky', 1), counters, 3, counters.length);
}

/** One handler passes each event on to the three. */
function sendNested(contestant, classes) {
  contestant.on('outer', (n) => void contestant.send('three', n));
  return timeSends(contestant, ['outer'], 2000, subscribeGroup(contestant, classes, 'three'), 3);
}

function sendWhileWatchingDead(contestant, classes) {
  contestant.watchDeadEvents?.();
  return timeSends(contestant, ['three'], 2000, subscribeGroup(contestant, classes, 'three'), 3);
}

function subscribeShapes(contestant, classes, group, tag, shapes) {
  return shapes.map((shape, at) => {
    const counter = contestant.bind ? new classes[group + at]() : { total: 0 };
    if (contestant.bind) contestant.bind(counter);
    else contestant.on(tag, shape(counter));
    return counter;
  });
}

/** Generated bindings choose by the parameter's type, and functions with an `if`. */
function sendToChoosers(contestant, classes) {
  const counters = subscribeShapes(contestant, classes, 'choosing', 'choosing', CHOOSING_SHAPES);
  const events = KINDS.map((kind) => ({ kind, n: 1 }));
  let sent = 0;
  const action = () => contestant.send('choosing', events[sent++ % events.length]);
  return timeEach(2000, action, counters, 1);
}

function post(contestant, classes) {
  const tag = contestant.post ? classes.Posted : 'posted';
  const counters = subscribeShapes(contestant, classes, 'posted', tag, POSTED_SHAPES);
  const event = new classes.Posted();
  const action = contestant.post ? () => contestant.post(event) : () => contestant.send(tag, event);
  return timeEach(2000, action, counters, 3);
}

async function sendAsync(contestant) {
  const counter = { total: 0 };
  /* eslint-disable @typescript-eslint/require-await -- what is measured is their promises */
  contestant.on('async', async (n) => void (counter.total += n));
  contestant.on('async', async (n) => void (counter.total += n));
  contestant.on('async', async (n) => void (counter.total += n));
  /* eslint-enable */
  const { nanoseconds, done } = await timePasses(500, async () => {
    for (let at = 0; at < 500; at++) await contestant.sendAsync('async', 1);
  });
  expectCalls([counter], done * 3);
  return nanoseconds;
}

const sendPastPattern = (tags, callsEach) => (contestant, classes) => {
  const counters = subscribeGroup(contestant, classes, 'users');
  return timeSends(contestant, tags, Math.max(tags.length, 2000), counters, callsEach);
};

export const EVERYDAY = {
  mount,
  'mount with logger': mountBesideLogger,
  'many tags': sendPastPattern(USER_TAGS, 1),
  'unheard past pattern': sendPastPattern(['cart.item.added'], 0),
  'sticky in and out': stickyInAndOut,
  sendSticky,
  nested: sendNested,
  'dead events watched': sendWhileWatchingDead,
  post,
  'send 1×3, choosing': sendToChoosers,
  sendAsync,
};
