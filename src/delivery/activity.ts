import { startTimeout } from '../promises.js';
import { isEmpty, leaveQueue, push, type Job, type Queue } from './queue.js';

/** Knows who is still at work, for `drain`. */
export interface Activity {
  /** The calls that wait, or have returned a promise that is still open. */
  readonly openCalls: Queue;
  /** Resolves each `drain` that waits. */
  readonly drains: Set<() => void>;
}

export interface OpenCall extends Job {
  /** The receiver's or responder's. */
  readonly name: string;
}

export function openCall(bus: Activity, name: string): OpenCall {
  const { openCalls } = bus;
  const call = { previous: openCalls, following: openCalls, name };
  push(openCalls, call);
  return call;
}

export function closeCall(bus: Activity, call: OpenCall): void {
  leaveQueue(call);
  if (bus.drains.size > 0 && isEmpty(bus.openCalls)) resolveIfIdle(bus);
}

export function drain(bus: Activity, timeout: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = startTimeout(() => {
      const names = new Set<string>();
      for (let call = bus.openCalls.following; call !== bus.openCalls; call = call.following) {
        names.add((call as OpenCall).name);
      }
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
