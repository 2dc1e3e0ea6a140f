import { check } from './arguments.js';

// Node's listener list is linear, and warns past ten; so a signal gets one listener of ours.
const actionsBySignal = new WeakMap<AbortSignal, Set<() => void>>();

export function checkSignal(signal: { addEventListener?: unknown }, name: string): void {
  check(signal?.addEventListener, name, 'an AbortSignal');
}

/** Runs `action` when `signal` aborts, or now if it has. Returns the way to cancel that. */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  const actions = actionsBySignal.get(signal) ?? new Set();
  actionsBySignal.set(signal, actions.add(action));
  signal.addEventListener('abort', runActions);
  if (signal.aborted) action();
  return () => {
    actions.delete(action);
    // A listener would keep a signal made by `AbortSignal.any` alive.
    if (actions.size === 0) signal.removeEventListener('abort', runActions);
  };
}

function runActions(this: AbortSignal): void {
  for (const action of actionsBySignal.get(this) ?? []) action();
}
