type Timers = Pick<typeof globalThis, 'setTimeout' | 'clearTimeout'>;

/** Vitest's and Jest's fake timers keep the functions that they replaced. */
interface MaybeFake {
  readonly clock?: { readonly _setTimeout: unknown; readonly _clearTimeout: unknown };
}

// Taken as this module loads, before a test can fake them. A set-up file may be earlier still.
const real = /* @__PURE__ */ findRealTimers();

function findRealTimers(): Timers {
  const { clock } = setTimeout as MaybeFake;
  if (!clock) return { setTimeout, clearTimeout };
  return { setTimeout: clock._setTimeout, clearTimeout: clock._clearTimeout } as Timers;
}

export function areTimersFake(): boolean {
  return setTimeout !== real.setTimeout;
}

/** A timer that fake ones do not stop. Returns the way to cancel it. */
export function afterRealTime(milliseconds: number, action: () => void): () => void {
  // A browser's timers refuse to be called as methods of another object.
  const { setTimeout, clearTimeout } = real;
  // A longer delay, such as `Infinity`, would fire at once.
  const timer = milliseconds < 2 ** 31 ? setTimeout(action, milliseconds) : undefined;
  return () => clearTimeout(timer);
}
