import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ConnectedPeriod } from '../../../src/messaging/nats/connected-period.js';
import { StreamWriter } from '../../../src/messaging/nats/stream-writer.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const refusal = (code: number) => () => Promise.reject(Object.assign(new Error('no'), { code }));

/** Sends one message to a stream that gives this answer first, and stores it the second time. */
async function sendWith(firstAnswer: () => Promise<object>) {
  const publish = vi.fn().mockImplementationOnce(firstAnswer).mockResolvedValue({ seq: 1 });
  const context: any = { period: new ConnectedPeriod(), whenOnline: () => true };
  const stream: any = { durable: 'web', jetStream: { client: { publish } } };
  const sending = new StreamWriter(context, stream).send('subject', 'text');
  const [{ status }] = await Promise.allSettled([sending, vi.advanceTimersByTimeAsync(1000)]);
  const ids = publish.mock.calls.map(([, , { msgID }]) => msgID);
  return { status, tries: ids.length, ids: new Set(ids).size };
}

test.each([
  ['a duplicate that is not stored', () => Promise.resolve({ seq: 0, duplicate: true }), 2, 2],
  ['a duplicate that is stored', () => Promise.resolve({ seq: 7, duplicate: true }), 1, 1],
  ['a duplicate in process', refusal(10158), 2, 2],
  ['too many requests', refusal(10167), 2, 1],
])('a send resolves once it is stored, after %s', async (_name, answer, tries, ids) => {
  expect(await sendWith(answer)).toEqual({ status: 'fulfilled', tries, ids });
});

test('a full stream is not asked again', async () => {
  expect(await sendWith(refusal(10077))).toMatchObject({ status: 'rejected', tries: 1 });
});
