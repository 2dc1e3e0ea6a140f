import { isFirstWarningTo, type Receiver } from '../delivery/receiver.js';
import { warn } from '../delivery/report.js';
import { quoteTag, type EventClass, type Tag } from '../event.js';
import { basesOf } from '../support/classes.js';
import type { Route } from './route.js';

// Mistakes that show in the routes. They are looked for as routes change, so a send pays nothing.

/** Nobody means to have one function called this often for each event. */
export const LEAK_COUNT = 1000;

/** Looks again only when the route has doubled, which keeps the cost for each receiver constant. */
export function warnOfLeak(tag: Tag, route: Route): void {
  route.leakCheckAt = route.receivers.length * 2;
  const counts = new Map<object, number>();
  for (const receiver of route.receivers) {
    const { target, handler } = receiver;
    if (typeof target !== 'function') continue;
    counts.set(target, (counts.get(target) ?? 0) + 1);
    if (counts.get(target) !== LEAK_COUNT) continue;
    const message = `apollo-rxbus: ${handler.name} is subscribed to ${quoteTag(tag)} ${LEAK_COUNT} times or more. Unbind what on() returns.`;
    warnLater(receiver, tag, 'leak', message);
  }
}

/** For a tag that nobody named: warns the receivers of a class that has its name, or a base's. */
export function warnOfNamesake(tag: Tag, classRoutes: Map<string, Map<EventClass, Route>>): void {
  for (const sent of typeof tag === 'string' ? [tag] : basesOf(tag)) {
    const name = typeof sent === 'string' ? sent : sent?.name;
    const routes = classRoutes.get(name);
    // A minifier gives many classes one short name.
    if (!routes || routes.has(sent as EventClass) || name.length < 3) continue;
    const mend =
      typeof tag === 'string'
        ? 'that is text, and it receives the class. Use post(event)'
        : `that is of another class named ${name}. If two bundles have a copy each, bind in the one that sends`;
    for (const { receivers } of routes.values()) {
      const receiver = receivers.find(({ isClosed }) => !isClosed)!;
      const message = `apollo-rxbus: ${receiver.handler.name} did not get ${quoteTag(tag)}: ${mend}.`;
      warnLater(receiver, tag, 'namesake', message);
    }
  }
}

/** `onWarning` is the user's code, which must not run while the routes are half changed. */
function warnLater(receiver: Receiver, tag: Tag, code: string, message: string): void {
  if (!isFirstWarningTo(receiver, code)) return;
  const warning = { code, message, tag, receiver: receiver.handler.name };
  void Promise.resolve().then(() => warn(receiver.bus, warning));
}
