// `resolve` among 1,000 routes, against the routers of servers.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import { median } from './averages.js';
import { CONTESTANTS } from './router/contestants.js';
import { WORKLOADS } from './router/workloads.js';

const SLICES = 12;

/** Gives `figures[workload][contestant]`: the nanoseconds for one URL, in each round. */
export async function measureRouter(rounds = 5) {
  const figures = {};
  for (let round = 0; round < rounds; round++) {
    console.error(`router: round ${round + 1} of ${rounds}`);
    for (const workload of Object.keys(WORKLOADS)) {
      const row = (figures[workload] ??= {});
      for (const [name, nanoseconds] of await race(workload)) (row[name] ??= []).push(nanoseconds);
    }
  }
  return figures;
}

/** Each contestant has a process, and they take turns in short slices to meet the same load. */
async function race(workload) {
  const runners = [];
  try {
    for (const name of Object.keys(CONTESTANTS)) runners.push(await start(workload, name));
    for (let slice = 0; slice < SLICES; slice++) {
      for (const { tell } of slice % 2 ? runners.toReversed() : runners) await tell('run');
    }
    const results = [];
    for (const { name, tell } of runners) results.push([name, await tell('stop')]);
    return results;
  } finally {
    for (const { child } of runners) child.kill();
  }
}

async function start(workload, name) {
  const script = new URL('router/measure-one.js', import.meta.url);
  const child = fork(script, [workload, name], { execArgv: ['--expose-gc'] });
  const failed = once(child, 'close').then(() => {
    throw new Error(`${name} failed on ${workload}`);
  });
  const answer = async () => (await Promise.race([once(child, 'message'), failed]))[0];
  await answer();
  return { name, child, tell: (order) => (child.send(order), answer()) };
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  for (const [workload, row] of Object.entries(await measureRouter(Number(process.argv[2] ?? 5)))) {
    console.log(workload);
    for (const [name, times] of Object.entries(row)) {
      const ratio = median(times.map((time, round) => time / row['find-my-way'][round]));
      console.log(`  ${name}: ${Math.round(median(times))} ns, ${ratio.toFixed(2)} of find-my-way`);
    }
  }
}
