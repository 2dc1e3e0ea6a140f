import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { median } from '../averages.js';
import { COLD } from './workloads.js';
import { SUBSCRIBERS, writeSubscribers } from './write-subscribers.js';

export const OURS = ['on()', 'generated'];
export const EVAL_FREE_PEERS = [
  'node:events',
  'eventemitter3',
  'mitt',
  'nanoevents',
  'EventEmitter2',
  'RxJS',
];
const EVERYONE = [...OURS, ...EVAL_FREE_PEERS, 'tseep'];

const FIELDS = {
  'send 1×1': [...EVERYONE, 'floor'],
  'send 1×10': [...EVERYONE, 'floor'],
  'send 1000×3': [...EVERYONE, 'floor'],
  'send unheard': ['on()', 'node:events', 'nanoevents'],
  'send 1×1, with event': ['on()'],
  'send 1×1, hooked': OURS,
  'sticky rows 1k': ['on()'],
  'sticky rows 3k': ['on()'],
  instances: [...EVERYONE, 'floor'],
  wildcards: [...OURS, 'EventEmitter2 (wildcard)'],
  'churn 10k': EVERYONE,
  'churn in order 10k': EVERYONE,
  'churn in order 100k': OURS,
  'churn 100k': OURS,
  'churn 10×10k': ['on()'],
  'io 10k': [...OURS, 'RxJS'],
  'io 100k': OURS,
  'computation 10k': [...OURS, 'RxJS'],
  'computation 100k': OURS,
  heap: [...OURS, 'RxJS'],
  mount: [...OURS, 'node:events'],
  'mount with logger': [...OURS, 'node:events'],
  'many tags': [...OURS, 'EventEmitter2 (wildcard)'],
  'unheard past pattern': [...OURS, 'EventEmitter2 (wildcard)'],
  'sticky in and out': [...OURS, 'BehaviorSubject'],
  sendSticky: [...OURS, 'BehaviorSubject'],
  nested: [...OURS, 'node:events'],
  'dead events watched': [...OURS, 'node:events'],
  post: [...OURS, 'node:events'],
  'send 1×3': [...OURS, 'node:events'],
  'send 1×3, choosing': [...OURS, 'node:events'],
  'cold churn': [...OURS, 'mitt'],
  sendAsync: ['on()', 'emittery', 'EventEmitter2'],
};

const SLICES = 12;
const COLD_STARTS = 7;

async function start(workload, name) {
  const script = join(import.meta.dirname, 'measure-one.js');
  const child = fork(script, [SUBSCRIBERS, workload, name], { execArgv: ['--expose-gc'] });
  const failed = once(child, 'close').then(() => {
    throw new Error(`${name} failed on ${workload}`);
  });
  const answer = async () => (await Promise.race([once(child, 'message'), failed]))[0];
  const first = await answer();
  // A workload that is not timed gives its figure at once.
  const tell = (order) => (first === 'idle' ? (child.send(order), answer()) : first);
  return { workload, name, tell };
}

/**
 * A shared machine's speed can halve for seconds at a time. So the processes that will be compared
 * are alive together and take turns in short slices, and all meet the same weather.
 */
async function race(entries) {
  const runners = [];
  for (const entry of entries) runners.push(await start(...entry));
  for (let slice = 0; slice < SLICES; slice++) {
    for (const { tell } of slice % 2 ? runners.toReversed() : runners) await tell('run');
  }
  const results = [];
  for (const { workload, name, tell } of runners)
    results.push([workload, name, await tell('stop')]);
  return results;
}

/** A process is cold only once, so it gives one sample, and several must be started. */
async function raceCold(entries) {
  const races = [];
  for (let at = 0; at < COLD_STARTS; at++) races.push(await race(entries));
  return entries.map((entry, at) => [...entry, median(races.map((results) => results[at][2]))]);
}

/** Gives `figures[workload][contestant]`, a mean of the rounds. `only` filters by either name. */
export async function measureBus(rounds, only = /./) {
  writeSubscribers();
  const races = {};
  for (const [workload, names] of Object.entries(FIELDS)) {
    const entries = names
      .map((name) => [workload, name])
      .filter((entry) => only.test(entry.join(' ')));
    (races[workload.replace(/ [\d×]+k$|, .*/, '')] ??= []).push(...entries);
  }
  const figures = {};
  for (let round = 0; round < rounds; round++) {
    console.error(`bus: round ${round + 1} of ${rounds}`);
    for (const [group, entries] of Object.entries(races)) {
      for (const [workload, name, figure] of await (group === COLD ? raceCold : race)(entries)) {
        const row = (figures[workload] ??= {});
        row[name] = (row[name] ?? 0) + figure / rounds;
      }
    }
  }
  return figures;
}
