import type { Apollo, Received } from '../../core/index.js';
import { checkDuration, PORT, quoteTag, readOptions, type Source } from '../../core/internal.js';
import { tagTestFor } from '../shared/tag-test.js';
import { checkBus } from './check-bus.js';
import { afterRealTime } from './real-time.js';
import { DEFAULT_TIMEOUT, timeOutError } from './time-out.js';

/**
 * Resolves with the payload of the next event of `tags`. It watches, and is no receiver.
 * Rejects after `timeout` real milliseconds, 4,000 by default, even under fake timers.
 *
 * @example
 * const paid = nextEvent(bus, 'order.paid', { timeout: 1000 });
 * shop.checkout();
 * expect(await paid).toEqual({ id: 7 });
 */
export function nextEvent<T extends Source>(
  bus: Apollo,
  tags: T | readonly T[],
  options?: { timeout?: number | undefined },
): Promise<Received<T>> {
  checkBus(bus);
  const isWanted = tagTestFor(tags);
  const { timeout = DEFAULT_TIMEOUT } = readOptions(options, { timeout: checkDuration });
  return new Promise((resolve, reject) => {
    const watcher = bus.events.subscribe(({ tag, data }) => {
      if (!isWanted(tag)) return;
      watcher.unsubscribe();
      resolve(data as Received<T>);
    });
    watcher.add(
      afterRealTime(timeout, () => {
        watcher.unsubscribe();
        const wanted = ([tags].flat() as T[]).map(quoteTag).join(' or ');
        reject(timeOutError(`no ${wanted} came within ${timeout} ms`, bus[PORT].atWork()));
      }),
    );
  });
}
