import { Apollo } from 'apollo-rxbus';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

it('exports only what users need at run time', async () => {
  const names = Object.keys(await import('apollo-rxbus')).sort();
  expect(names).toEqual(['Apollo', 'Receive', 'RequestError', 'Respond']);
});

it('shares one bus with a second copy of the package, and none with `new`', async () => {
  const { outputFiles } = await build({
    entryPoints: ['dist/src/core/index.js'],
    bundle: true,
    format: 'esm',
    write: false,
  });
  const source = Buffer.from(outputFiles[0]!.text).toString('base64');
  const copy = await import(/* @vite-ignore */ `data:text/javascript;base64,${source}`);
  expect(copy.Apollo).not.toBe(Apollo);
  expect(copy.Apollo.get()).toBe(Apollo.get());
  expect(new Apollo()).not.toBe(Apollo.get());
});
