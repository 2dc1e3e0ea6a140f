import type { HandlerOptions } from '../model.js';

interface Conflict {
  readonly option: keyof HandlerOptions;
  /** The values that change nothing for a durable handler, or that a store can honour. */
  readonly allowed: readonly unknown[];
  readonly reason: string;
}

const STORE_DECIDES = 'the store decides when the handler runs';

/** The bus refuses the same, but only once the program runs. */
const CONFLICTS: readonly Conflict[] = [
  { option: 'type', allowed: ['normal'], reason: 'a store replays no sticky value' },
  { option: 'observeOn', allowed: ['main', 'immediate'], reason: STORE_DECIDES },
  { option: 'subscribeOn', allowed: ['immediate'], reason: STORE_DECIDES },
  { option: 'take', allowed: [Infinity], reason: 'later events would wait in the store for ever' },
  { option: 'backpressure', allowed: ['buffer'], reason: "only 'buffer' keeps every event" },
  { option: 'detached', allowed: [false], reason: 'no sender waits for a durable handler' },
];

export function conflictsWithDurable(options: HandlerOptions): Conflict[] {
  if (options.durable === undefined) return [];
  return CONFLICTS.filter(
    ({ option, allowed }) => options[option] !== undefined && !allowed.includes(options[option]),
  );
}
