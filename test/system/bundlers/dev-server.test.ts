import fs from 'node:fs';
import { createServer } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
import apollo from '../../../codegen/entries/plugin/vite.js';
import { createApp, tsconfig } from './app.js';

it('follows the types of a linked package that is built later, and built afresh', async () => {
  const app = createApp({
    'lib/package.json': '{ "name": "lib", "exports": "./dist/index.js" }',
    'web/tsconfig.json': tsconfig(),
    'web/src/shop.ts': `import { Receive } from 'apollo-rxbus'; import type { Size } from 'lib';
      export class Shop { @Receive('a') on(size: Size) {} }`,
  });
  app.link('node_modules/lib', app.path('lib'));
  const server = await createServer({
    root: app.path('web'),
    configFile: false,
    logLevel: 'silent',
    plugins: [apollo()],
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const soon = <T>(read: () => T) => expect.poll(read, { timeout: 30_000 });
  const filter = async () =>
    /accepts: .*?typeof data === "(\w+)"/.exec(
      (await server.transformRequest('/src/shop.ts'))!.code,
    )?.[1];
  await soon(() => server.watcher.getWatched()[app.path('lib')]).toContain('package.json');

  for (const type of ['string', 'number']) {
    await soon(filter).toBeUndefined();
    app.write({ 'lib/dist/index.d.ts': `export type Size = ${type};` });
    await soon(filter).toBe(type);
    fs.rmSync(app.path('lib/dist'), { recursive: true });
  }
});
