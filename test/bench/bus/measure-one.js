// One contestant on one workload, in a process of its own. Sends its parent the figure.
import { pathToFileURL } from 'node:url';
import { CONTESTANTS } from './contestants.js';
import { FLOORS } from './floor.js';
import { COLD, warmUp, WORKLOADS } from './workloads.js';

const [subscribers, workload, name] = process.argv.slice(2);
const { classes, SubscriberBinderImpl } = await import(pathToFileURL(subscribers).href);

if (name === 'floor') {
  process.send(await FLOORS[workload](classes));
} else {
  const contestant = await CONTESTANTS[name](SubscriberBinderImpl.instance());
  // emittery has no plain send to warm up with, so in its race nobody does.
  if (workload !== COLD && workload !== 'sendAsync') warmUp(contestant, classes);
  process.send(await WORKLOADS[workload](contestant, classes));
}
process.disconnect();
