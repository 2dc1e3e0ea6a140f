import type { StoreConnection, StoreHost } from './store.js';
import { repeat } from './timers.js';

const TICK = 5000;

/** Counting may be costly, so after the first look there is one in this many ticks. */
const TICKS_BETWEEN_LOOKS = 6;

/** Warns of each name whose events wait with nobody reading, once until that has changed. */
export function watchUnread(
  connection: StoreConnection,
  warn: StoreHost['warn'],
  report: StoreHost['report'],
  closed: AbortSignal,
): void {
  let warned = new Set<string>();
  let ticks = 0;

  async function look(): Promise<void> {
    const unread = (await connection.status()).filter(({ waiting, isRead }) => waiting && !isRead);
    for (const { name, waiting } of unread.filter(({ name }) => !warned.has(name))) {
      const message =
        `apollo-rxbus: no process reads the durable name "${name}", and ${waiting} of its events ` +
        'wait. Bind its handler, or if that is gone for good, forget() the name.';
      warn('unread-events', message, name);
    }
    warned = new Set(unread.map(({ name }) => name));
  }

  repeat(() => void (ticks++ % TICKS_BETWEEN_LOOKS === 0 && look().catch(report)), TICK, closed);
}
