import type { Msg, NatsConnection } from '@nats-io/nats-core';
import { anyValues, check, checkObject, readOptions } from '../../arguments.js';
import { messageOf } from '../errors.js';
import { RecentMap } from '../recent-map.js';
import type { OutgoingMessage, Transport, TransportConnection } from '../transport.js';
import { eventPrefixOf } from '../wire/message.js';
import { NatsBroker } from './broker.js';
import { NatsContext } from './context.js';
import { openStore } from './open-store.js';
import { Publisher } from './publisher.js';
import { Stream } from './stream.js';
import { StreamReader } from './stream-reader.js';
import { StreamWriter } from './stream-writer.js';
import { narrowFilters, subjectOf } from './subjects.js';
import { isOneLineOf, linesOf } from './packed-messages.js';

export interface NatsOptions {
  /** Nodes with the same name form one bus. Letters, digits, `_` and `-`. */
  name: string;
  /** This node's JetStream consumer. With it, the node gets the events that it was away for. */
  durable?: string | undefined;
}

/** Reaches other machines. The connection stays the caller's to configure and to close. */
export function nats(connection: NatsConnection, options: NatsOptions): Transport {
  const isConnection = typeof connection?.publish === 'function';
  check(isConnection, 'connection', 'a NATS connection (did you await connect()?)');
  checkObject(options, 'options');
  readOptions<object, object>(options, anyValues(['name', 'durable']));
  const { name, durable } = options;
  checkName(name, 'name');
  if (durable !== undefined) checkName(durable, 'durable');

  return {
    name: `nats("${name}")`,
    async open(host) {
      const context = new NatsContext(connection, host, name);
      try {
        return await connect(context, durable);
      } catch (cause) {
        context.close();
        throw new Error(`apollo-rxbus: cannot open nats("${name}"): ${messageOf(cause)}`, {
          cause,
        });
      }
    },
  };
}

function checkName(value: unknown, name: string): void {
  const valid = typeof value === 'string' && /^[\w-]{1,64}$/.test(value);
  check(valid, name, '1 to 64 letters, digits, _ or -');
}

async function connect(
  context: NatsContext,
  durable: string | undefined,
): Promise<TransportConnection> {
  const { connection, host } = context;
  // Unlike a flush, this fails at once on a connection that is down.
  await context.period.during(connection.rtt());
  const stream = durable === undefined ? undefined : await Stream.open(context, durable);
  const reader = stream && new StreamReader(context, stream);
  const publisher = new Publisher(context);
  const writer = stream ? new StreamWriter(context, stream) : publisher;

  const echo = new TextEncoder().encode(eventPrefixOf(host.node));
  let refusal: Error | undefined;
  const callback = (error: Error | null, message: Msg): void => {
    if (error) refusal = error;
    else if (!isOneLineOf(echo, message.data)) {
      for (const text of linesOf(message)) host.receive(text);
    }
  };
  const broker = new NatsBroker(context, callback);
  for (const filter of stream ? [] : narrowFilters(host.tags)) {
    context.subscribe(`event.${filter}`, { callback });
  }
  await context.period.during(connection.flush());
  if (refusal) throw refusal;
  const store = await openStore(context, reader);
  // It begins with a round trip, so handlers bound straight after `await bridge()` miss nothing.
  reader?.start();
  if (context.online) host.setStatus('connected');

  const subjects = new RecentMap<string, string>(2048);
  const publish = ({ tag, text }: OutgoingMessage): Promise<void> => {
    let subject = subjects.get(tag);
    if (!subject) subjects.set(tag, (subject = `${context.prefix}.event.${subjectOf(tag)}`));
    return writer.send(subject, text);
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
    send(message) {
      context.checkSize(message.text);
      if (message.kind === 'event') return publish(message);
      if (message.kind !== 'control') return keep(message);
      return publisher.send(broker.subjectFor(message), message.text);
    },
    async close() {
      await reader?.answered();
      await context.finish();
    },
  };
}
