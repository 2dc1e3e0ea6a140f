import type { Observable } from 'rxjs';
import type { Apollo } from '../../core/index.js';
import { check, PORT, realmWide } from '../../core/internal.js';
import { Hub } from './hub.js';
import { readLinkOptions, type BridgeOptions } from './options.js';
import type { LinkStatus, Transport } from './transport.js';

/** An open bridge. */
export interface BridgeLink {
  /** The status now, then each change. Completes after `closed`. */
  readonly status: Observable<LinkStatus>;
  /** Sends what is waiting, then lets go of the bus and the transport. Harmless twice. */
  close(): Promise<void>;
}

/** Joins a bus to the other nodes on a transport, for the tags that `options` allow. */
export async function bridge(
  bus: Apollo,
  transport: Transport,
  options: BridgeOptions,
): Promise<BridgeLink> {
  check(bus?.[PORT], 'bus', 'an Apollo');
  check(typeof transport?.open === 'function', 'transport', 'a transport');
  const checked = readLinkOptions(options);

  // A bus has one hub even if the package is loaded twice; two would echo each other's events.
  const hubs = realmWide('hubs', () => new WeakMap<Apollo, Hub>());
  let hub = hubs.get(bus);
  if (!hub) hubs.set(bus, (hub = new Hub(bus, () => hubs.delete(bus))));
  const link = await hub.open(transport, checked);
  return { status: link.statusTracker.changes, close: () => link.close() };
}
