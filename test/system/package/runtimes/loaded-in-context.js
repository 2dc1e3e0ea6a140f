// Prints the stores that events from a bridge and a store see, and any warning.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const storage = new AsyncLocalStorage();
if (process.argv.includes('no-way')) {
  WebAssembly.instantiate = AbortSignal.timeout = undefined;
}

await storage.run('loader', async () => {
  const { Apollo } = require('apollo-rxbus');
  const { bridge, messagePort } = require('apollo-rxbus/bridge');
  const { durable, memoryStore } = require('apollo-rxbus/durable');
  const near = new Apollo({ onWarning() {} });
  const far = new Apollo({ onWarning: ({ code }) => console.log(code) });
  const storeOf = (tag, options) =>
    new Promise((resolve) => far.on(tag, () => resolve(storage.getStore() ?? 'none'), options));
  const seen = [storeOf('bridged'), storeOf('stored', { durable: 'reader' })];

  const { port1, port2 } = new MessageChannel();
  const opening = bridge(far, messagePort(port2), { tags: 'bridged' });
  await bridge(near, messagePort(port1), { tags: 'bridged' });
  near.send('bridged');
  await opening;
  await durable(far, memoryStore(), { tags: 'stored' });
  far.send('stored');
  console.log((await Promise.all(seen)).join());
  process.exit();
});
