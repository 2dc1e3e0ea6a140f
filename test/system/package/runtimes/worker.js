import { Apollo } from 'apollo-rxbus';

const storage = globalThis.process?.getBuiltinModule
  ? new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)()
  : { run: (_store, action) => action(), getStore() {} };

const log = [];
const errors = [];
const bus = new Apollo({
  onError: (error, { event }) => errors.push(`${event.data?.id}: ${error.message}`),
});
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

let running = 0;
async function handle({ id, request }) {
  const beside = running++;
  try {
    // Only the request that a body came with can read it.
    const body = await request.text();
    await sleep(20);
    log.push({ id, body, beside, store: storage.getStore() });
  } finally {
    running--;
  }
}
bus.on('io', handle, { observeOn: 'io' });
bus.on('frame', handle, { observeOn: 'frame' });
bus.on('buffer', handle, { backpressure: 'buffer' });
bus.on('io-buffer', handle, { observeOn: 'io', backpressure: 'buffer' });
bus.on('latest', handle, { backpressure: 'latest' });
bus.on('slow', ({ id }) => sleep(50).then(() => log.push({ id })), { backpressure: 'buffer' });
globalThis.addEventListener('error', ({ message }) => errors.push(message));
const rows = [];
bus.on('row', (n) => void rows.push(n), { observeOn: 'io' });

const actions = {
  await: (tag, data) => bus.sendAsync(tag, data),
  waitUntil: (tag, data, context) => context.waitUntil(bus.sendAsync(tag, data)),
  send: (tag, data) => bus.send(tag, data),
  async rows() {
    for (let n = 0; n < 20_000; n++) bus.send('row', await Promise.resolve(n));
    await bus.drain();
    return rows.filter((n, index) => n === index).length;
  },
  async listen(tag) {
    const ids = [];
    const keepAlive = setInterval(() => {}, 1000);
    for await (const { id } of bus.iterate(tag, { take: 4 }))
      ids.push(await sleep(20).then(() => id));
    clearInterval(keepAlive);
    return ids;
  },
  abandon(tag) {
    void (async () => {
      for await (const { id } of bus.iterate(tag)) log.push({ id });
    })();
  },
  async echo(tag) {
    const ids = [];
    const keepAlive = setInterval(() => {}, 1000);
    for await (const { id } of bus.iterate(tag, { take: 3 })) {
      ids.push(await sleep(300).then(() => id));
      if (ids.length === 2) await bus.sendAsync(tag, { id: 'own' });
    }
    clearInterval(keepAlive);
    return ids;
  },
  drain(tag, data) {
    bus.send(tag, data);
    return bus.drain({ timeout: Infinity });
  },
  linger: (tag, data) => bus.sendAsync(tag, data).then(() => sleep(5200)),
  async block(tag, data) {
    const sent = bus.sendAsync(tag, data);
    await sleep(0);
    for (const start = Date.now(); Date.now() - start < 3500;);
    await Promise.all([sent, bus.sendAsync(tag, data)]);
  },
  listeners: (tag) => bus.hasObservers(tag),
  async log() {
    await bus.drain({ timeout: 10_000 });
    return { log: log.splice(0), errors: errors.splice(0) };
  },
};

export default {
  async fetch(request, _env, context) {
    const [, action, tag, id] = new URL(request.url).pathname.split('/');
    const result = await storage.run(id, () => actions[action](tag, { id, request }, context));
    return Response.json(result ?? null);
  },
};
