import type { Observable } from 'rxjs';
import type { Apollo } from '../../core/index.js';
import { check, PORT, portOf, readingStarts, realmWide } from '../../core/internal.js';
import { Hub } from './hub.js';
import { LostLinks } from './lost-links.js';
import { readLinkOptions, type BridgeOptions } from './options.js';
import type { LinkStatus, Transport } from './transport.js';

/** An open bridge. */
export interface BridgeLink {
  /** The status now, then each change. Completes after `closed`. */
  readonly status: Observable<LinkStatus>;
  /**
   * Sends what is waiting, then lets go of the bus and the transport. Harmless twice.
   *
   * @example
   * await link.close();
   * await connection.close();
   */
  close(): Promise<void>;
  /**
   * Takes no more events, while sends still leave and requests are answered. Handlers that are
   * running go on. Harmless twice.
   * @internal
   */
  stopReading(): void;
}

/**
 * Joins a bus to the other nodes on a transport, for the tags that `options` allow.
 *
 * @example
 * const link = await bridge(bus, broadcastChannel('shop'), { tags: 'cart.**' });
 * bus.send('cart.emptied'); // reaches the other tabs too
 */
export async function bridge(
  bus: Apollo,
  transport: Transport,
  options: BridgeOptions,
): Promise<BridgeLink> {
  check(bus?.[PORT], 'bus', 'an Apollo');
  check(typeof transport?.open === 'function', 'transport', 'a transport');
  const checked = readLinkOptions(options);

  const lostLinks = lostLinksOf(bus);
  let hub = hubs().get(bus);
  if (!hub) hubs().set(bus, (hub = new Hub(bus, lostLinks, () => hubs().delete(bus))));
  const link = await hub.open(transport, checked, readingStarts().get(bus));
  return {
    status: link.statusTracker.changes,
    close() {
      lostLinks.delete(link);
      return link.close();
    },
    stopReading: () => link.stopReading(),
  };
}

/** A bus has one hub even if the package is loaded twice; two would echo each other's events. */
function hubs(): WeakMap<Apollo, Hub> {
  return realmWide('hubs', () => new WeakMap());
}

/** They outlive the hub, which ends with its last link. */
function lostLinksOf(bus: Apollo): LostLinks {
  const all = realmWide('lostLinks', () => new WeakMap<Apollo, LostLinks>());
  let lostLinks = all.get(bus);
  if (!lostLinks) {
    lostLinks = new LostLinks(
      portOf(bus),
      ({ name }, tag) => !!hubs().get(bus)?.carries(name, tag),
    );
    all.set(bus, lostLinks);
  }
  return lostLinks;
}
