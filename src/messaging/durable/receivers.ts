import type { Subscription } from 'rxjs';
import { quoteTag, type Port, type Receiver, type Tag } from '../../core/internal.js';
import { overlap } from './tags.js';

/** A look takes all the bus's receivers. After this many, the rest of a burst shares one. */
const LOOKS_IN_A_BURST = 20;

export function durableReceiversOf(port: Port): Receiver[] {
  return port.receivers().filter(({ handler }) => handler.options.durable !== undefined);
}

/** Tells when durable receivers have come or gone: at once, or before any later send is written. */
export function watchDurableReceivers(
  port: Port,
  onChange: (all: Receiver[], added: Receiver[]) => void,
): Subscription {
  let known = new Set(durableReceiversOf(port));
  let changes = 0;

  function look(): void {
    const all = durableReceiversOf(port);
    const added = all.filter((receiver) => !known.has(receiver));
    if (added.length === 0 && all.length === known.size) return;
    known = new Set(all);
    onChange(all, added);
  }

  function endBurst(): void {
    const hasSkipped = changes > LOOKS_IN_A_BURST;
    changes = 0;
    if (hasSkipped) look();
  }

  return port.receiverChanges.subscribe(() => {
    if (changes++ === 0) queueMicrotask(endBurst);
    if (changes <= LOOKS_IN_A_BURST) look();
  });
}

/** The error for a durable receiver that has a tag which no store keeps, if it has one. */
export function uncoveredTagOf({ handler }: Receiver, kept: readonly Tag[]): Error | undefined {
  const tag = handler.tags.find((each) => !kept.some((other) => overlap(each, other)));
  if (tag === undefined) return undefined;
  return new Error(
    `apollo-rxbus: ${handler.name} is durable as "${handler.options.durable}", but ` +
      `${quoteTag(tag)} is not in the tags of durable(). Add it there, or if another store ` +
      'keeps it, open both at once with Promise.all.',
  );
}
