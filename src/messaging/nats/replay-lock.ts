import type { ConsumerConfig, ConsumerInfo } from '@nats-io/jetstream';
import { linkClosed } from '../bridge/errors.js';
import { ignore } from '../bridge/waiting.js';
import { isConsumerTaken } from './jetstream-errors.js';
import { NANOSECONDS_PER_MILLISECOND } from './jetstream.js';
import { Puller } from './puller.js';
import type { Stream } from './stream.js';

const HEARTBEAT = 1000;

/**
 * Runs `action` while no other process of the durable name does. The lock is a consumer of the
 * stream `streamName`: the server refuses a second with another start, and removes one whose
 * process has died.
 */
export async function withReplayLock<T>(
  stream: Stream,
  streamName: string,
  action: () => Promise<T>,
): Promise<T> {
  const { context, manager } = stream.jetStream;
  const lock = await acquire(stream, streamName);
  const puller = new Puller(context, lock, HEARTBEAT, ignore);
  const keepAlive = async (): Promise<void> => {
    while (!puller.isStopped && context.isUsable) {
      await puller.pull(1).catch(() => context.period.pause());
      await context.whenOnline();
    }
  };
  void keepAlive();
  try {
    return await action();
  } finally {
    await puller.stop();
    await context.period.during(manager.consumers.delete(streamName, lock.name)).catch(ignore);
  }
}

async function acquire(stream: Stream, streamName: string): Promise<ConsumerInfo> {
  const { jetStream, durable, ackWait } = stream;
  const { context, manager } = jetStream;
  const config: Partial<ConsumerConfig> = {
    durable_name: `replay_${durable}`,
    ack_policy: 'none',
    deliver_policy: 'by_start_sequence',
    opt_start_seq: 2 ** 48 + crypto.getRandomValues(new Uint32Array(1))[0]!,
    inactive_threshold: ackWait * NANOSECONDS_PER_MILLISECOND,
  };
  while (!context.closed) {
    try {
      return await jetStream.ask(() => manager.consumers.add(streamName, { ...config }));
    } catch (error) {
      if (!isConsumerTaken(error)) throw error;
    }
    await context.period.pause();
  }
  throw linkClosed();
}
