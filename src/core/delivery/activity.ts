import { startTimeout } from '../support/promises.js';
import { createLink, isEmpty, leaveQueue, push, valuesOf, type Link, type Queue } from './queue.js';

/** Knows who is still at work, for `drain`. */
export interface Activity {
  /** Whose calls wait, or have returned a promise that is still open: a name for each. */
  readonly openCalls: Queue<string>;
  /** Resolves each `drain` that waits. */
  readonly drains: Set<() => void>;
}

export function openCall(bus: Activity, name: string): Link<string> {
  return push(bus.openCalls, createLink(name));
}

export function closeCall(bus: Activity, call: Link<string>): void {
  leaveQueue(call);
  if (bus.drains.size > 0 && isEmpty(bus.openCalls)) resolveIfIdle(bus);
}

export function drain(bus: Activity, timeout: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = startTimeout(() => {
      const names = new Set(valuesOf(bus.openCalls));
      reject(new Error(`apollo-rxbus: drain timed out; still at work: ${[...names].join(', ')}`));
      finish();
    }, timeout);
    const finish = (): void => {
      clearTimeout(timer);
      bus.drains.delete(finish);
      resolve();
    };
    bus.drains.add(finish);
    resolveIfIdle(bus);
  });
}

function resolveIfIdle(bus: Activity): void {
  // After the current turn, whose sends may still make more work.
  void Promise.resolve().then(() => {
    if (isEmpty(bus.openCalls)) for (const finish of bus.drains) finish();
  });
}
