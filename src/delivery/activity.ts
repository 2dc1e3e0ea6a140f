import { startTimeout } from '../promises.js';

/** Knows who is still at work, for `drain`. */
export interface Activity {
  /** How many calls wait, or have returned a promise that is still open. */
  openCalls: number;
  /** The same, by the name of the receiver or responder. */
  readonly openCallsByName: Map<string, number>;
  /** Resolves each `drain` that waits. */
  readonly drains: Set<() => void>;
}

export function countCall(bus: Activity, name: string, change: 1 | -1): void {
  bus.openCallsByName.set(name, (bus.openCallsByName.get(name) ?? 0) + change);
  bus.openCalls += change;
  if (bus.openCalls === 0 && bus.drains.size > 0) resolveIfIdle(bus);
}

export function drain(bus: Activity, timeout: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = startTimeout(() => {
      const names = [...bus.openCallsByName].flatMap(([name, calls]) => (calls > 0 ? name : []));
      reject(new Error(`apollo-rxbus: drain timed out; still at work: ${names.join(', ')}`));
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
    if (bus.openCalls === 0) for (const finish of bus.drains) finish();
  });
}
