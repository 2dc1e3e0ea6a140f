import { EventEmitter } from 'node:events';
import { messagePort } from 'apollo-rxbus/bridge';
import { expect, onTestFinished, test, vi } from 'vitest';
import { transportContract } from '../contract/contract.js';
import { pair } from '../contract/pair.js';
import { eventually, fence, node, portPair, range, reaches } from '../support.js';

transportContract('messagePort', portPair);

test("leaves the port's other messages alone", async () => {
  const { port1, port2 } = new MessageChannel();
  const { a, b } = await pair(() => [messagePort(port1), messagePort(port2)]);
  for (const message of ['open', null, { type: 'mine' }]) port1.postMessage(message);
  await fence(a, b);
  expect(b.errors).toEqual([]);
});

test("works on ports shaped like Electron's, which wrap messages and wait for start()", async () => {
  const likeElectron = (port: MessagePort) => {
    const emitter = new EventEmitter();
    onTestFinished(() => port.close());
    return Object.assign(emitter, {
      postMessage: (message) => port.postMessage(message),
      start: () => (port.onmessage = ({ data }) => emitter.emit('message', { data, ports: [] })),
    });
  };
  const { port1, port2 } = new MessageChannel();
  const [here, there] = [likeElectron(port1), likeElectron(port2)];
  const [a, b] = [node(), node()];
  const link = await a.join(messagePort(here));
  await b.join(messagePort(there));
  await reaches(link, 'connected');
  b.bus.respond('shop.ask', () => 'crossed');
  await expect.poll(() => a.bus.request('shop.ask').catch(String)).toBe('crossed');
  here.emit('close');
  await reaches(link, 'closed');
});

test('the status follows the other end', async () => {
  const [endA, endB] = portPair();
  const [a, b] = [node(), node()];
  const statuses: string[] = [];
  const link = await a.join(endA);
  link.status.subscribe((status) => statuses.push(status));
  const first = await b.join(endB);
  await reaches(link, 'connected');
  await first.close();
  await reaches(link, 'disconnected');
  await expect(a.bus.request('shop.ask')).rejects.toMatchObject({ code: 'no-responder' });
  await b.join(endB);
  await reaches(link, 'connected');
  expect(statuses).toEqual(['connecting', 'connected', 'disconnected', 'connected']);
});

test('past maxBuffered events are refused loudly, and a sticky value is made up for', async () => {
  const [endA, endB] = portPair();
  const [a, b] = [node(), node()];
  await a.join(endA, { maxBuffered: 3 });
  for (const n of range(4)) a.bus.send(`shop.${n}`, n);
  await expect(a.bus.sendAsync('shop.x')).rejects.toThrow('"shop.x"');
  a.bus.sendSticky('shop.cart', 'kept');
  await b.join(endB);
  await eventually(() => expect(b.values()).toEqual([0, 1, 2, 'kept']));
  expect(a.errors).toMatchObject([
    { tag: 'shop.3', error: { message: expect.stringContaining('maxBuffered (3)') } },
    { tag: 'shop.cart' },
  ]);
});

test('close gives up on an end that never opens, and reports what is lost', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const a = node();
  const link = await a.join(portPair()[0]);
  a.bus.send('shop.x');
  const closed = link.close();
  await vi.runAllTimersAsync();
  await closed;
  expect(a.errors).toMatchObject([
    { tag: 'shop.x', error: { message: expect.stringContaining('the link is closed') } },
  ]);
});

test('refuses what is not a port', () => {
  const window: any = { postMessage() {}, addEventListener() {} };
  window.window = window;
  for (const port of [undefined, {}, { on() {} }, window]) {
    expect(() => messagePort(port)).toThrow('port must be');
  }
});
