import { createEnvelope, eventOf, type Envelope } from './envelope.js';
import { logError, type BusWarning, type Settings } from './settings.js';
import { runNow, type Turns } from './turns.js';

export interface Reporting extends Turns {
  settings: Settings;
}

/** Hands a failure to the sender if it awaits the event and will take it, else to `onError`. */
export function fail(
  bus: Reporting,
  envelope: Envelope,
  receiver: string,
  error: unknown,
  isolated?: boolean,
): void {
  const { completion } = envelope;
  if (completion && !isolated && (completion.rejection === 'all' || !completion.failures.length)) {
    completion.failures.push(error);
    if (completion.rejection === 'serial') envelope.isStopped = true;
    return;
  }
  const event = eventOf(envelope);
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
  tell(
    bus,
    () => bus.settings.onWarning(warning),
    (failure) => fail(bus, createEnvelope(warning.tag), 'onWarning', failure),
  );
}

function tell(bus: Turns, listener: () => unknown, onFailure: (failure: unknown) => void): void {
  // The promise catches a listener that throws as well as one that rejects.
  runNow(bus, () => void new Promise((resolve) => resolve(listener())).catch(onFailure));
}
