import type { KvEntry } from '@nats-io/kv';
import { isNotEnabled } from './jetstream-errors.js';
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

  const buckets = new Kvm(context.connection);
  try {
    await buckets.create(context.storeName);
  } catch (error) {
    if (isNotEnabled(error)) return 'JetStream is not enabled on the server';
    throw error;
  }
  const later = reader && afterStream(context, reader);
  const receive = (entry: KvEntry, opening: boolean): void =>
    later && !opening ? later(entry) : context.host.receive(entry.string());
  const store = new StickyStore(context, () => buckets.create(context.storeName), receive);
  await store.start();
  return store;
}

/** Holds entries back, so that none overtakes the events that its sender sent before it. */
function afterStream(context: NatsContext, reader: StreamReader): (entry: KvEntry) => void {
  let held = new Map<string, KvEntry>();
  let newest = 0;
  let releasing = false;
  const release = async (): Promise<void> => {
    releasing = true;
    while (held.size) {
      const entries = held;
      held = new Map();
      await reader.caughtUp(newest);
      entries.forEach((entry) => context.host.receive(entry.string()));
    }
    releasing = false;
  };
  return (entry) => {
    held.set(entry.key, entry);
    newest = Math.max(newest, entry.created.getTime() + 1);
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
