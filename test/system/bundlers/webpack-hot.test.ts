import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished } from 'vitest';
import webpack from 'webpack';
import { createApp } from './app.js';
import { webpackConfig } from './bundlers.js';

it('gives one call of the new code after a hot update, in a module that unbinds on disposal', async () => {
  const app = createApp({
    'src/badge.ts': `import { Apollo, Receive } from 'apollo-rxbus';
      class Badge { @Receive('ping') ping(calls: string[]) { calls.push('v1'); } }
      const binder = Apollo.get().bind(new Badge());
      import.meta.webpackHot?.dispose(() => binder.unbind());
      import.meta.webpackHot?.accept();`,
    'src/main.ts': `import { Apollo } from 'apollo-rxbus';
      import './badge.js';
      process.stdin.on('data', async () => {
        await import.meta.webpackHot.check(true);
        const calls = [];
        Apollo.get().send('ping', calls);
        console.log(calls.join());
      });`,
  });
  const config = webpackConfig(app);
  config.plugins!.push(new webpack.HotModuleReplacementPlugin());
  let builds = 0;
  const watching = webpack({ ...config, mode: 'development' }).watch({}, () => builds++);
  onTestFinished(() => new Promise<void>((resolve) => watching!.close(() => resolve())));
  await expect.poll(() => builds, { timeout: 60_000 }).toBeGreaterThan(0);

  const child = spawn(process.execPath, [app.path('dist/main.js')]);
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill(), await closed));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const calls = async () => (child.stdin.write('\n'), (await lines.next()).value);
  expect(await calls()).toBe('v1');
  app.edit('src/badge.ts', 'v1', 'v2');
  await expect.poll(calls, { timeout: 60_000 }).toBe('v2');
});
