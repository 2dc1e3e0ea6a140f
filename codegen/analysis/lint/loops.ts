import type { Partners } from '../flow/partners.js';
import { mayHaveClass, mustReach } from '../flow/matching.js';
import type { Flow, Use } from '../flow/model.js';
import { acceptance } from './acceptance.js';
import { quote, type Finding } from './finding.js';

/** A handler's send, and a handler that it is sure to call. */
interface Trigger {
  readonly from: Use;
  readonly send: Use;
  readonly to: Use;
}

export function findLoops(flow: Flow, partners: Partners): Finding[] {
  const handlers = flow.uses.filter(
    (use) =>
      use.alwaysSends?.length &&
      !use.isUnconfirmed &&
      !flow.scheduledThreads.includes(use.inlineThread!),
  );
  const triggers = new Map(handlers.map((from) => [from, triggersFrom(from, flow, partners)]));
  const reported = new Set<Use>();
  return handlers.flatMap((handler) => {
    const loop = reported.has(handler) ? undefined : shortestLoop(handler, triggers);
    if (!loop) return [];
    for (const { from } of loop) reported.add(from);
    const way = loop.map(({ from, send }) => `${from.owner.name} sends ${quote(send.tags[0]!)}`);
    const problem = `these handlers call each other without end: ${way.join(', then ')}, and so on`;
    const message = `${problem}; put a condition on one send`;
    const alsoAt = loop.flatMap(({ from, send }) => [from.site, send.site]);
    return [{ code: 'event-loop', site: loop[0]!.send.site, message, alsoAt }];
  });
}

function triggersFrom(from: Use, flow: Flow, partners: Partners): Trigger[] {
  return from.alwaysSends!.flatMap((send) => {
    const [tag, ...others] = send.tags;
    if (!tag || others.length) return [];
    return partners
      .of({ use: send, tag })
      .filter((it) => it.use.alwaysSends?.length && mustReach(tag, it.tag))
      .filter(({ use }) => acceptance(flow, send, use) === 'always' && isSameBus(flow, send, use))
      .map(({ use }) => ({ from, send, to: use }));
  });
}

/** Passing an event on to another bus is no loop. */
function isSameBus(flow: Flow, send: Use, receiver: Use): boolean {
  if (!flow.hasSeveralBuses) return true;
  if (!send.bus) return false;
  const { subscriber } = receiver;
  if (!subscriber) return send.bus === receiver.bus;
  const binds = flow.uses.filter(({ role, bus }) => role === 'bind' && bus === send.bus);
  return binds.some(({ tags }) => tags.some((tag) => mayHaveClass(tag, subscriber)));
}

function shortestLoop(
  start: Use,
  triggers: ReadonlyMap<Use, readonly Trigger[]>,
): Trigger[] | undefined {
  const arrivals = new Map<Use, Trigger | undefined>([[start, undefined]]);
  for (const handler of arrivals.keys()) {
    for (const trigger of triggers.get(handler) ?? []) {
      if (trigger.to === start) {
        const loop = [trigger];
        while (loop[0]!.from !== start) loop.unshift(arrivals.get(loop[0]!.from)!);
        return loop;
      }
      if (!arrivals.has(trigger.to)) arrivals.set(trigger.to, trigger);
    }
  }
  return undefined;
}
