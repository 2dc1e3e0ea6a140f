import type { BridgePort } from '../../port-of.js';
import type { Tag } from '../../event.js';
import type { Acknowledge, Link } from './link.js';

/** Puts an incoming event on the bus. Its handlers are waited for only if the transport asks. */
export function deliver(
  port: BridgePort,
  tag: Tag,
  data: unknown,
  sticky: boolean,
  origin: { readonly link: Link },
  acknowledge: Acknowledge | undefined,
): void | Promise<void> {
  if (!acknowledge) return port.send(tag, data, sticky, origin);
  const handled = port.sendAsync(tag, data, sticky, origin).then(
    () => {},
    (failure: AggregateError) => {
      for (const error of failure.errors) origin.link.report(error, tag, data, origin);
      throw failure;
    },
  );
  acknowledge(handled);
  return handled;
}
