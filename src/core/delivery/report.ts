import { eventOf, type CarriedEvent } from './carried-event.js';
import { createEnvelope, type Envelope } from './envelope.js';
import type { Hooks } from './hooks.js';
import { logError, type BusWarning, type Settings } from './settings.js';
import type { Turns } from './turns.js';

export interface Reporting {
  readonly settings: Settings;
  readonly turns: Turns;
  readonly hooks: Hooks;
}

export interface ReportObserver {
  readonly reported?: (event: CarriedEvent, receiver: string, error: unknown) => void;
  readonly warned?: ((warning: BusWarning) => void) | undefined;
}

/** Hands a failure to the sender if it awaits the event and will take it, else to `onError`. */
export function fail(
  bus: Reporting,
  envelope: Envelope,
  receiver: string,
  error: unknown,
  isolated?: boolean,
): void {
  const { completion, awaiting } = envelope;
  if (completion && !isolated && (awaiting === 'all' || !completion.failures.length)) {
    completion.failures.push(error);
    if (awaiting === 'serial') envelope.isStopped = true;
    return;
  }
  const event = eventOf(envelope);
  for (const each of bus.hooks.observers as ReportObserver[])
    each.reported?.(event, receiver, error);
  tell(
    bus,
    () => bus.settings.onError(error, { event, receiver }),
    (failure) => {
      logError(error, { event, receiver });
      logError(failure, { event, receiver: 'onError' });
    },
  );
}

export function warn(bus: Reporting, warning: BusWarning): void {
  for (const each of bus.hooks.observers as ReportObserver[]) each.warned?.(warning);
  tell(
    bus,
    () => bus.settings.onWarning(warning),
    (failure) => fail(bus, createEnvelope(warning.tag), 'onWarning', failure),
  );
}

/** The keys of the warnings given so far, by bus and by what they are about. */
const warned = new WeakMap<Reporting, WeakMap<object, Set<string>>>();

/** Whether this is the first time that a bus is asked about `key` and `subject`. */
export function isFirstWarning(bus: Reporting, subject: object, key: string): boolean {
  const bySubject = warned.get(bus) ?? new WeakMap<object, Set<string>>();
  const keys = bySubject.get(subject) ?? new Set();
  warned.set(bus, bySubject.set(subject, keys));
  return !keys.has(key) && !!keys.add(key);
}

function tell(bus: Reporting, listener: () => unknown, onFailure: (error: unknown) => void): void {
  // The promise catches a listener that throws as well as one that rejects.
  bus.turns.runNow(() => void new Promise((resolve) => resolve(listener())).catch(onFailure));
}
