import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { Apollo } from 'apollo-rxbus';
import { bridge, messagePort } from 'apollo-rxbus/bridge';
import { durable, memoryStore } from 'apollo-rxbus/durable';
import { ApolloModule } from 'apollo-rxbus/nest';
import { expect, onTestFinished, test, vi } from 'vitest';

function create(open: any, useFactory: (bus: Apollo) => unknown = () => ({})) {
  const root = {
    module: class Root {},
    imports: [ApolloModule.forRoot({ open })],
    providers: [{ provide: 'service', inject: [Apollo], useFactory }],
  };
  return NestFactory.createApplicationContext(root, { logger: false, abortOnError: false });
}

test("stores open together, keep a constructor's sends, and are read after onModuleInit", async () => {
  const steps: unknown[] = [];
  const app = await create(
    (bus) => ['a', 'b'].map((tags) => durable(bus, memoryStore(), { tags })),
    (bus) => {
      for (const tag of ['a', 'b']) {
        bus.on(tag, (data) => void steps.push(data), { durable: tag });
        bus.send(tag, tag);
      }
      return { onModuleInit: () => bus.sendAsync('a', 'c').then(() => steps.push('ready')) };
    },
  );
  await app.get(Apollo).drain();
  expect([steps[0], steps.slice(1).sort()]).toEqual(['ready', ['a', 'b', 'c']]);
  await app.close();
});

test('what the last hook sends is stored for the next process, and later sends are refused', async () => {
  const store = memoryStore();
  const handler = vi.fn();
  const start = () =>
    create(
      (bus) => [durable(bus, store, { tags: 'a' })],
      (bus) => {
        bus.on('a', (data) => handler(data), { durable: 'name' });
        return { onApplicationShutdown: () => bus.send('a', 1) };
      },
    );
  const first = await start();
  await first.close();
  expect(handler).not.toHaveBeenCalled();
  await expect(first.get(Apollo).sendAsync('a', 2)).rejects.toThrow('the app has closed');
  const second = await start();
  await second.close();
  expect(handler.mock.calls).toEqual([[1]]);
});

test('at shutdown a bridge takes no events, but still sends and gets answers', async () => {
  const { port1, port2 } = new MessageChannel();
  const [far, got] = [new Apollo(), vi.fn()];
  const farLink = await bridge(far, messagePort(port2), { tags: '*' });
  onTestFinished(() => farLink.close());
  far.respond('ask', () => (far.send('late'), 'answer'));
  const app = await create(
    (bus) => [bridge(bus, messagePort(port1), { tags: '*' })],
    (bus) => {
      bus.on('late', () => got('late'));
      return { onModuleDestroy: async () => got(await bus.request('ask')) };
    },
  );
  await app.close();
  expect(got.mock.calls).toEqual([['answer']]);
});

test('one that cannot open stops the app, and the others are closed', async () => {
  const close = vi.fn(async () => {});
  const starting = create(() => [Promise.resolve({ close }), Promise.reject(new Error('down'))]);
  await expect(starting).rejects.toThrow('down');
  expect(close).toHaveBeenCalledOnce();
});

test.each([[[]], [() => {}], [() => Promise.resolve([])], [() => [memoryStore()]]])(
  'a wrong open is refused: %s',
  (open) => expect(create(open)).rejects.toThrow('open must be'),
);
