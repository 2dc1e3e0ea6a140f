import { messageOf } from '../bridge/errors.js';
import { Bucket, type BucketEntry } from './bucket.js';
import { codeOf, isNotEnabled, isRefusal } from './jetstream-errors.js';
import { JetStream } from './jetstream.js';
import type { NatsContext } from './context.js';
import { StickyStore } from './sticky-store.js';
import type { StreamReader } from './stream-reader.js';

/** Gives the store, or the reason why there is none: events and requests work without it. */
export async function openStore(
  context: NatsContext,
  reader: StreamReader | undefined,
): Promise<StickyStore | string> {
  let Kvm;
  try {
    ({ Kvm } = await import('@nats-io/kv'));
  } catch {
    const reason = 'the package @nats-io/kv is not installed';
    if (await hasStoredValues(context)) {
      context.host.report(
        new Error(`apollo-rxbus: cannot read the stored sticky values: ${reason}`),
      );
    }
    return reason;
  }

  // Only a domain needs the other package by name.
  const jetStream = context.options.domain
    ? await JetStream.load(context, 'domain')
    : await JetStream.of(context, new Kvm(context.connection).js);
  const bucket = new Bucket(jetStream, new Kvm(jetStream.client));
  const later = reader && afterStream(context, reader);
  const receive = (entry: BucketEntry, opening: boolean): void =>
    later && !opening ? later(entry) : context.host.receive(entry.text);
  const store = new StickyStore(context, bucket, receive);
  try {
    await store.start();
  } catch (error) {
    if (isNotEnabled(error)) return 'JetStream is not enabled on the server';
    if (!context.online || (isRefusal(error) && !codeOf(error))) throw error;
    // The account's limits leave no room for a bucket.
    if (isRefusal(error)) return `the server refuses the bucket: ${messageOf(error)}`;
    // The bucket's server is down, which need not keep events and requests waiting.
    context.reportTrouble('read the sticky values', error);
    store.keepFollowing();
  }
  return store;
}

/** Holds entries back, so that none overtakes the events that its sender sent before it. */
function afterStream(context: NatsContext, reader: StreamReader): (entry: BucketEntry) => void {
  let held = new Map<string, BucketEntry>();
  let newest = 0;
  let releasing = false;
  const release = async (): Promise<void> => {
    releasing = true;
    while (held.size) {
      const entries = held;
      held = new Map();
      await reader.caughtUp(newest);
      entries.forEach((entry) => context.host.receive(entry.text));
    }
    releasing = false;
  };
  return (entry) => {
    held.set(entry.key, entry);
    newest = Math.max(newest, entry.time + 1);
    if (!releasing) void release();
  };
}

async function hasStoredValues({ connection, storeName }: NatsContext): Promise<boolean> {
  try {
    const reply = await connection.request(`$JS.API.STREAM.INFO.KV_${storeName}`);
    return !!reply.json<{ state?: { messages: number } }>().state?.messages;
  } catch {
    return false;
  }
}
