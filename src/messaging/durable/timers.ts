import type { Changes } from '../bridge/waiting.js';

/** Resolves after that many milliseconds, or as soon as `signal` aborts. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal.addEventListener('abort', end);
  });
}

/** Calls `action` at intervals until `signal` aborts. That keeps no process alive. */
export function repeat(action: () => void, milliseconds: number, signal: AbortSignal): void {
  const timer = setInterval(action, milliseconds);
  unref(timer);
  signal.addEventListener('abort', () => clearInterval(timer));
}

/** A browser's timers are numbers. */
export function unref(timer: number | { unref(): unknown }): void {
  if (typeof timer === 'object') timer.unref();
}

/** Waits for `work`, but no longer than `limit` milliseconds. */
export async function atMost(limit: number, work: Promise<unknown> | undefined): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, pause(limit, done.signal)]).finally(() => done.abort());
}

/** `changes.until`, which also ends when `signal` aborts. */
export async function untilOrAborted(
  changes: Changes,
  signal: AbortSignal,
  condition: () => unknown,
  limit?: number,
): Promise<void> {
  const notify = (): void => changes.notify();
  signal.addEventListener('abort', notify);
  await changes.until(() => signal.aborted || condition(), limit);
  signal.removeEventListener('abort', notify);
}
