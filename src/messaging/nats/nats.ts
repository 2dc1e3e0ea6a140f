import type { Msg, NatsConnection } from '@nats-io/nats-core';
import { check } from '../../core/internal.js';
import { messageOf } from '../bridge/errors.js';
import { RecentMap } from '../bridge/recent-map.js';
import type { OutgoingMessage, Transport, TransportConnection } from '../bridge/transport.js';
import { eventPrefixOf } from '../bridge/wire/message.js';
import { NatsBroker } from './broker.js';
import { NatsContext } from './context.js';
import { JetStream } from './jetstream.js';
import { readNatsOptions, type NatsOptions } from './options.js';
import { Parking, type FailedEvent } from './parking.js';
import { Siblings } from './siblings.js';
import { openStore } from './open-store.js';
import { Publisher } from './publisher.js';
import { Stream } from './stream.js';
import { StreamReader } from './stream-reader.js';
import { StreamWriter } from './stream-writer.js';
import { narrowFilters, subjectOf } from './subjects.js';
import { isOneLineOf, linesOf } from './packed-messages.js';

export interface NatsTransport extends Transport {
  /**
   * This durable name's parked events, oldest first.
   *
   * @example
   * for (const { tag, error } of await transport.failed()) console.log(tag, error.message);
   */
  failed(): Promise<FailedEvent[]>;
  /**
   * Delivers them to this process's receivers, one at a time, and resolves to the number handled.
   * One whose handler fails again stays parked. Replays of one durable name take turns.
   *
   * @example
   * console.log(`${await transport.replayFailed()} events were handled`);
   */
  replayFailed(): Promise<number>;
}

/** The parts that only a durable link has. */
interface Durable {
  readonly reader: StreamReader;
  readonly writer: StreamWriter;
  readonly parking: Parking;
}

/**
 * Reaches other machines. The connection stays the caller's to configure and to close.
 *
 * @example
 * const connection = await connect({ maxReconnectAttempts: -1 });
 * await bridge(bus, nats(connection, { name: 'shop' }), { tags: 'order.*' });
 */
export function nats(connection: NatsConnection, options: NatsOptions): NatsTransport {
  const isConnection = typeof connection?.publish === 'function';
  check(isConnection, 'connection', 'a NATS connection (did you await connect()?)');
  const settings = readNatsOptions(options);
  const name = `nats("${settings.name}")`;
  const cannot = (what: string, cause: unknown): Error =>
    new Error(`apollo-rxbus: cannot ${what} ${name}: ${messageOf(cause)}`, { cause });
  let opened: { context: NatsContext; durable: Durable | undefined } | undefined;

  async function useParking<T>(what: string, use: (parking: Parking) => Promise<T>): Promise<T> {
    try {
      if (settings.durable === undefined) throw new Error('it has no durable name');
      if (!opened || opened.context.closed) throw new Error('it is not open; await bridge() first');
      return await use(opened.durable!.parking);
    } catch (cause) {
      throw cannot(`${what} the failed events of`, cause);
    }
  }

  return {
    name,
    ownEvents: settings.durable === undefined ? undefined : (settings.ownEvents ?? 'inline'),
    failed: () => useParking('list', (parking) => parking.list()),
    replayFailed: () => useParking('replay', (parking) => parking.replay()),
    async open(host) {
      const context = new NatsContext(connection, host, settings);
      try {
        // Unlike a flush, this fails at once on a connection that is down.
        await context.period.during(connection.rtt());
        const durable = await openDurable(context);
        const connected = await connect(context, durable);
        opened = { context, durable };
        return connected;
      } catch (cause) {
        context.close();
        throw cannot('open', cause);
      }
    },
  };
}

async function openDurable(context: NatsContext): Promise<Durable | undefined> {
  const { durable } = context.options;
  if (durable === undefined) return undefined;
  if (!context.host.durable) throw new Error('an older copy of apollo-rxbus has bridged this bus');
  const stream = new Stream(await JetStream.load(context, 'durable'), durable);
  // First, so that siblings know what this node wants before the consumer lets it through.
  const siblings = new Siblings(context, stream);
  await stream.open();
  const parking = new Parking(context, stream);
  const reader = new StreamReader(context, stream, siblings, parking);
  return { reader, writer: new StreamWriter(context, stream), parking };
}

async function connect(
  context: NatsContext,
  durable: Durable | undefined,
): Promise<TransportConnection> {
  const { connection, host } = context;
  const reader = durable?.reader;
  const publisher = new Publisher(context);
  const writer = durable?.writer ?? publisher;

  const echo = new TextEncoder().encode(eventPrefixOf(host.node));
  let refusal: Error | undefined;
  const callback = (error: Error | null, message: Msg): void => {
    if (error) refusal = error;
    else if (!isOneLineOf(echo, message.data)) {
      for (const text of linesOf(message)) host.receive(text);
    }
  };
  const broker = new NatsBroker(context, callback);
  for (const filter of durable ? [] : narrowFilters(host.tags)) {
    context.subscribe(`event.${filter}`, { callback });
  }
  await context.period.during(connection.flush());
  if (refusal) throw refusal;
  const store = await openStore(context, reader);
  reader?.start();
  if (context.online) host.setStatus('connected');

  const subjects = new RecentMap<string, string>(2048);
  const publish = ({ tag, text, isUnhandled }: OutgoingMessage): Promise<void> => {
    let subject = subjects.get(tag);
    if (!subject) subjects.set(tag, (subject = `${context.prefix}.event.${subjectOf(tag)}`));
    return writer.send(subject, text, isUnhandled);
  };

  // Stored only after the events before it, which a node that watches the bucket must get first.
  const keep = async (message: OutgoingMessage): Promise<void> => {
    const isChange = message.kind === 'sticky';
    await (isChange || typeof store === 'string' ? publish(message) : writer.settled());
    if (typeof store !== 'string')
      return store.write(subjectOf(message.tag), message.text, isChange);
    throw new Error(`it went to the nodes that are there, but is not stored: ${store}`);
  };

  return {
    broker,
    stored: durable && (() => writer.settled()),
    send(message) {
      context.checkSize(message.text);
      if (message.kind === 'event') return publish(message);
      if (message.kind !== 'control') return keep(message);
      return publisher.send(broker.subjectFor(message), message.text);
    },
    async close() {
      await reader?.close();
      await context.finish();
    },
  };
}
