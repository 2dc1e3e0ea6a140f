// One router on one workload, in a process of its own. Sends its parent the figure.
import { timePasses } from '../bus/timing.js';
import { CONTESTANTS } from './contestants.js';
import { PATHS, WORKLOADS } from './workloads.js';

const [workload, name] = process.argv.slice(2);
const find = CONTESTANTS[name](PATHS);
const requests = WORKLOADS[workload]();
for (const { url, path } of requests) {
  if (find(url) !== path) throw new Error(`${name} takes ${url} for ${find(url)}, not ${path}`);
}

const urls = requests.map(({ url }) => url);
const expected = requests.filter(({ path }) => path).length;
const { nanoseconds } = await timePasses(urls.length, () => {
  let found = 0;
  for (const url of urls) if (find(url) !== undefined) found++;
  if (found !== expected) throw new Error(`Expected ${expected} matches, counted ${found}`);
});
process.send(nanoseconds);
process.disconnect();
