import type { BridgePort, Carried, Tag } from '../../../core/internal.js';
import type { MessageOutcome } from '../durable-host.js';
import type { Link } from './link.js';

/** Puts an incoming event on the bus, and waits for its handlers. */
export async function deliverAndWait(
  port: BridgePort,
  tag: Tag,
  data: unknown,
  sticky: boolean,
  origin: { readonly link: Link },
  carried: Carried,
): Promise<MessageOutcome> {
  try {
    const result = await port.sendAsync(tag, data, sticky, origin, carried);
    return { kind: result === 'dropped' ? 'interrupted' : 'handled' };
  } catch (failure) {
    const error = failure as AggregateError;
    for (const cause of error.errors) origin.link.report(cause, tag, data, origin);
    return { kind: 'failed', error };
  }
}
