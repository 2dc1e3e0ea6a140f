import type { NatsConnection } from '@nats-io/nats-core';
import { anyValues, check, checkObject, checkOptions } from '../../../core/internal.js';
import { messageOf } from '../../bridge/errors.js';
import type { TransportHost } from '../../bridge/transport.js';
import { ignore } from '../../bridge/waiting.js';
import type { Store, StoreConnection, StoreHost } from '../../durable/store.js';
import { NatsContext } from '../context.js';
import { JetStream } from '../jetstream.js';
import { readNatsOptions } from '../options.js';
import { NatsStoreConnection } from './connection.js';
import { Registry } from './registry.js';
import { Streams } from './streams.js';

export interface NatsStoreOptions {
  /** Processes with the same name share one store. Letters, digits, `_` and `-`. */
  name: string;
  /** The JetStream domain, if it is not that of the server connected to. */
  domain?: string | undefined;
}

/**
 * A store in NATS JetStream, for many services. It needs the package `@nats-io/jetstream`, and cannot
 * join a transaction. The connection stays the caller's to configure and to close.
 *
 * @example
 * const connection = await connect({ maxReconnectAttempts: -1 });
 * const store = await durable(bus, natsStore(connection, { name: 'shop' }), { tags: 'order.*' });
 */
export function natsStore(connection: NatsConnection, options: NatsStoreOptions): Store {
  const isConnection = typeof connection?.publish === 'function';
  check(isConnection, 'connection', 'a NATS connection (did you await connect()?)');
  checkObject(options, 'options');
  checkOptions<object>(options, anyValues(['name', 'domain']));
  const settings = readNatsOptions(options);
  return {
    name: 'nats',
    open: (host) => open(new NatsContext(connection, asTransportHost(host), settings)),
  };
}

async function open(context: NatsContext): Promise<StoreConnection> {
  try {
    // Unlike a flush, this fails at once on a connection that is down.
    await context.period.during(context.connection.rtt());
    const streams = new Streams(await JetStream.load(context, 'it'));
    await streams.ensure();
    const registry = new Registry(streams);
    return new NatsStoreConnection((await registry.read()).id, streams, registry);
  } catch (cause) {
    context.close();
    const store = `natsStore("${context.options.name}")`;
    throw new Error(`apollo-rxbus: cannot open ${store}: ${messageOf(cause)}`, { cause });
  }
}

/** All that a context itself asks of its host. The other members are for the parts of a bridge. */
function asTransportHost(host: StoreHost): TransportHost {
  const used: Pick<TransportHost, 'report' | 'setStatus'> & { durable: object } = {
    report: (error) => host.report(error),
    setStatus: ignore,
    durable: { warn: (code: string, message: string) => host.warn(code, message) },
  };
  return used as TransportHost;
}
