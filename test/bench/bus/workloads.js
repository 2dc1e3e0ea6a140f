import { EVERYDAY } from './everyday.js';
import { HANDLER_SHAPES, MANY_TAGS, PATTERN_TAGS, SHAPES, WARM_TAGS } from './shapes.js';
import { subscribeGroup, timeSends } from './steps.js';
import { expectCalls, timePasses } from './timing.js';

// A workload takes a contestant and the subscriber classes, and gives one figure. Every payload
// is 1 and every handler adds it to a counter, so the counters tell how many calls were made.

/** Objects of one class, and how to subscribe one, with the handler made beforehand. */
function instances(contestant, classes, tag, count) {
  const objects = Array.from({ length: count }, () => new classes[`${tag}0`]());
  const subjects = contestant.bind ? objects : objects.map((object) => (n) => object.add(n));
  const thread = tag === 'row' ? undefined : tag;
  const subscribe = contestant.bind ?? ((handler) => contestant.on(tag, handler, thread));
  return { objects, subjects, subscribe };
}

/** Leaves a contestant as a running program would: having met many handlers and tags. */
export function warmUp(contestant, classes) {
  const counters = subscribeGroup(contestant, classes, 'warm');
  for (let send = 0; send < 20_000; send++) {
    contestant.send('warm', 1);
    contestant.send(WARM_TAGS[send % SHAPES], 1);
  }
  expectCalls(counters, 20_000 * (SHAPES + 1));
}

const sendTo = (group, tags, callsEach) => (contestant, classes) =>
  timeSends(contestant, tags, 2000, subscribeGroup(contestant, classes, group), callsEach);

/** A handler that takes the event object, which puts its tag on the bus's general path. */
function sendWithEvent(contestant) {
  const counter = { total: 0 };
  contestant.on('one', (n, event) => void (counter.total += event.sticky ? 0 : n));
  return timeSends(contestant, ['one'], 2000, [counter], 1);
}

function sendThroughHook(contestant, classes) {
  contestant.use({ receive: (_event, _receiver, next) => next() });
  return sendTo('one', ['one'], 1)(contestant, classes);
}

/** Stores a value for each row, and then gives each row a receiver of its own pattern. */
const stickyRows = (count) => async (contestant) => {
  const counter = { total: 0 };
  const { nanoseconds, done } = await timePasses(count, () => {
    for (let row = 0; row < count; row++) contestant.sendSticky(`row.${row}.value`, 1);
    for (let row = 0; row < count; row++) {
      contestant.on(`row.${row}.*`, HANDLER_SHAPES[0](counter), 'sticky');
    }
    contestant.reset();
  });
  expectCalls([counter], done);
  return nanoseconds;
};

function sendToInstances(contestant, classes) {
  const { objects, subjects, subscribe } = instances(contestant, classes, 'row', 1000);
  subjects.forEach((subject) => subscribe(subject));
  return timeSends(contestant, ['row'], 200, objects, 1000);
}

/** The same order in every run, with no pattern that a list could exploit. */
function shuffled(count) {
  let seed = 1;
  const keys = Array.from({ length: count }, () => (seed = (seed * 48_271) % 2_147_483_647));
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}

const oldestFirst = (count) => [...Array(count).keys()];

const churn = (count, orderOf) => async (contestant, classes) => {
  const { objects, subjects, subscribe } = instances(contestant, classes, 'row', count);
  const order = orderOf(count);
  const cycle = (whileSubscribed) => {
    const handles = subjects.map((subject) => subscribe(subject));
    whileSubscribed?.();
    for (const at of order) contestant.off('row', handles[at]);
  };
  const { nanoseconds } = await timePasses(count, cycle);
  cycle(() => contestant.send('row', 1));
  contestant.send('row', 1);
  expectCalls(objects, count);
  return nanoseconds;
};

/** The one workload that gets no warm-up. */
export const COLD = 'cold churn';

function churnOnce(contestant, classes) {
  const count = 10_000;
  const { objects, subjects, subscribe } = instances(contestant, classes, 'row', count);
  const order = shuffled(count);
  const start = performance.now();
  const handles = subjects.map((subject) => subscribe(subject));
  for (const at of order) contestant.off('row', handles[at]);
  const nanoseconds = ((performance.now() - start) * 1e6) / count;
  subscribe(subjects[0]);
  contestant.send('row', 1);
  expectCalls(objects, 1);
  return nanoseconds;
}

/** The control for 100,000 on one tag: as many in memory, but only 10,000 on each of ten tags. */
async function churnOnTenTags(contestant) {
  const counter = { total: 0 };
  const order = shuffled(100_000);
  const tags = MANY_TAGS.slice(0, 10);
  const handlers = order.map(() => HANDLER_SHAPES[0](counter));
  const cycle = (whileSubscribed) => {
    const handles = handlers.map((handler, at) => contestant.on(tags[at % 10], handler));
    whileSubscribed?.();
    for (const at of order) contestant.off(tags[at % 10], handles[at]);
  };
  const { nanoseconds } = await timePasses(order.length, cycle);
  cycle(() => tags.forEach((tag) => contestant.send(tag, 1)));
  expectCalls([counter], order.length);
  return nanoseconds;
}

const burst = (thread, count) => async (contestant, classes) => {
  const { objects, subjects, subscribe } = instances(contestant, classes, thread, 1);
  subscribe(subjects[0]);
  // RxJS takes seconds for one burst of 100,000.
  const events = contestant.post ? 100_000 : count;
  // A pass is as many events for each size of burst, so that each pays for its garbage.
  const { nanoseconds, done } = await timePasses(events, async () => {
    for (let sent = 0; sent < events; sent += count) {
      const goal = objects[0].total + count;
      for (let send = 0; send < count; send++) contestant.send(thread, 1);
      while (objects[0].total < goal) await new Promise(setImmediate);
    }
  });
  expectCalls(objects, done);
  return nanoseconds;
};

function heapForEachHandler(contestant, classes) {
  const count = 10_000;
  const objects = Array.from({ length: count }, () => new classes.row0());
  const handles = Array(count).fill(undefined);
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const before = heap();
  objects.forEach((object, at) => {
    handles[at] = contestant.bind?.(object) ?? contestant.on('row', (n) => object.add(n));
  });
  // After a send, so that whatever is prepared for sending counts too.
  contestant.send('row', 1);
  const bytes = (heap() - before) / handles.length;
  handles.forEach((handle) => contestant.off('row', handle));
  expectCalls(objects, count);
  return bytes;
}

export const WORKLOADS = {
  'send 1×1': sendTo('one', ['one'], 1),
  'send 1×3': sendTo('three', ['three'], 3),
  'send 1×10': sendTo('ten', ['ten'], 10),
  'send 1000×3': sendTo('many', MANY_TAGS, 3),
  'send unheard': sendTo('none', ['unheard'], 0),
  'send 1×1, with event': sendWithEvent,
  'send 1×1, hooked': sendThroughHook,
  'sticky rows 1k': stickyRows(1000),
  'sticky rows 3k': stickyRows(3000),
  instances: sendToInstances,
  wildcards: sendTo('patterns', PATTERN_TAGS, 1),
  'churn 10k': churn(10_000, shuffled),
  'churn 100k': churn(100_000, shuffled),
  'churn 10×10k': churnOnTenTags,
  'churn in order 10k': churn(10_000, oldestFirst),
  'churn in order 100k': churn(100_000, oldestFirst),
  'io 10k': burst('io', 10_000),
  'io 100k': burst('io', 100_000),
  'computation 10k': burst('computation', 10_000),
  'computation 100k': burst('computation', 100_000),
  heap: heapForEachHandler,
  [COLD]: churnOnce,
  ...EVERYDAY,
};
