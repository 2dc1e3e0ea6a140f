import { areTimersFake } from './real-time.js';

/** Under the 5 s that Vitest and Jest give a test, whose own time-out would name nobody. */
export const DEFAULT_TIMEOUT = 4000;

export function timeOutError(problem: string, names: readonly string[]): Error {
  const state = names.length ? `still at work: ${names.join(', ')}` : 'nobody is at work';
  const hint = names.length && areTimersFake() ? '. Timers are fake; does one need advancing?' : '';
  return new Error(`apollo-rxbus: ${problem}; ${state}${hint}`);
}
