import { statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createApp } from './app.js';
import { bundlers } from './bundlers.js';
import { SHOP, SHOP_OUTPUT } from './shop.js';

it.each(Object.entries(bundlers))('%s follows edits in watch mode', async (_name, bundler) => {
  const app = createApp(SHOP);
  const builds: string[] = [];
  await bundler.watch(app, (errors) => builds.push(errors));
  const soon = <T>(read: () => T) => expect.poll(read, { timeout: 60_000, interval: 100 });
  const output = () => app.run().catch(String);
  await soon(output).toEqual(SHOP_OUTPUT);
  const written = statSync(app.path('src/apollo.generated.ts')).mtimeMs;

  // No bundled module imports this file.
  app.edit('src/amount.ts', 'number', 'string');
  await soon(output).toContain('paid five');
  expect(statSync(app.path('src/apollo.generated.ts')).mtimeMs).toBe(written);

  app.edit('src/tags.ts', "'cart.added'", "''");
  await soon(() => builds.at(-1)).toContain('empty-tag');

  app.write({
    'src/new/extra.ts': `import { Receive } from 'apollo-rxbus'; export class Extra { @Receive('extra') on(n: number) {} }`,
  });
  app.edit('src/tags.ts', "''", "'cart.renamed'");
  await soon(output).toEqual(['paid five', 'LAZY ada', 'cart.ts:17']);
  expect(app.read('src/apollo.generated.ts')).toMatch(/'cart\.renamed'[^]*'extra'/);

  // A loop through the generated file would have built again during each run of the bundle.
  const before = builds.length;
  for (let run = 0; run < 4; run++) await app.run().catch(String);
  expect(builds.length - before).toBeLessThanOrEqual(2);
  expect(builds.length).toBeLessThanOrEqual(10);
});

it.each(Object.entries(bundlers))('%s follows what a subclass inherits', async (_name, bundler) => {
  const app = createApp({
    'src/indexer.ts': `import { Receive } from 'apollo-rxbus';
export class Indexer<T> {
  @Receive('other') other() {}
  add(item: T) { console.log(item); }
}`,
    'src/item.ts': 'export type Item = string;',
    'src/titles.ts': `import { Indexer } from './indexer.js';
import type { Item } from './item.js';
export class Titles extends Indexer<Item> {}`,
    'src/main.ts': `import { Apollo } from 'apollo-rxbus';
import { Titles } from './titles.js';
const bus: any = new Apollo({ mismatch: 'skip' });
bus.bind(new Titles());
for (const item of ['text', 1]) bus.send('found', item);
console.log('end');`,
  });
  await bundler.watch(app, () => {});
  const output = () => expect.poll(() => app.run().catch(String), { timeout: 60_000 });
  await output().toEqual(['end']);
  app.edit('src/indexer.ts', 'add(', "@Receive('found') add(");
  await output().toEqual(['text', 'end']);
  app.edit('src/item.ts', 'string', 'number');
  await output().toEqual(['1', 'end']);
});
