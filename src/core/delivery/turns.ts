import { currentContext, type AsyncContext } from './async-context.js';

/** Keeps handlers from running inside each other: work that one starts waits until it returns. */
export interface Turns {
  /** Whoever sets this must call `endTurn`. */
  busy: boolean;
  /** While there are any, the turn does not end, and so all that is sent waits. */
  holds: number;
  /** Sends made since the outermost turn began. */
  nestedSends: number;
  readonly nextTurns: { action: () => void; context: AsyncContext }[];
}

/** Runs `action` at once, as a turn of its own or as part of the current one. */
export function runNow(bus: Turns, action: () => void): void {
  if (bus.busy) return action();
  bus.busy = true;
  try {
    action();
  } finally {
    endTurn(bus);
  }
}

/** Runs `action` after all work that is under way or waiting, in the caller's context. */
export function runInOrder(bus: Turns, action: () => void): void {
  if (bus.busy) bus.nextTurns.push({ action, context: currentContext() });
  else runNow(bus, action);
}

/**
 * Works off events that have waited, in one turn, so that what their handlers send comes after
 * them all. Each was a send of its own, so each has the whole allowance of nested sends.
 */
export function runWhile(bus: Turns, runOne: () => boolean): void {
  runNow(bus, () => {
    const { nestedSends } = bus;
    while (runOne()) bus.nestedSends = nestedSends;
  });
}

/** Ends the outermost turn, after running what came to wait during it. */
export function endTurn(bus: Turns): void {
  if (bus.holds > 0) return;
  if (bus.nextTurns.length === 0) bus.busy = false;
  else runNextTurns(bus);
}

function runNextTurns(bus: Turns): void {
  const { nextTurns } = bus;
  try {
    for (let at = 0; at < nextTurns.length; at++) {
      const { action, context } = nextTurns[at]!;
      context.runInAsyncScope(action);
    }
  } finally {
    // Emptied by `pop`, the array keeps its room for the next turn.
    while (nextTurns.length > 0) nextTurns.pop();
    bus.nestedSends = 0;
    bus.busy = false;
  }
}
