import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installFixture, type Project } from '../support/project.js';
import { run } from '../support/run.js';
import { SVELTE_APP, VUE_APP } from './apps.js';

// The scaffolds write into folders of the fixture, whose packages their apps then find.
let project: Project;
beforeAll(async () => {
  project = await installFixture(join(import.meta.dirname, 'fixtures/scaffolds'));
});
afterAll(() => project?.remove());

const runIn = (app: string, program: string, ...args: string[]) =>
  run(join(project.directory, 'node_modules/.bin', program), args, {
    cwd: join(project.directory, app),
  });

async function write(app: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    const file = join(project.directory, app, name);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  }
}

async function lint(app: string) {
  const { diagnostics } = JSON.parse(await runIn(app, 'apollo-rxbus', 'lint', '--format', 'json'));
  return diagnostics.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`);
}

async function sendersOf(app: string) {
  const { tags } = JSON.parse(await runIn(app, 'apollo-rxbus', 'graph', '--format', 'json'));
  return tags.flatMap(({ name, senders }) => senders.map((it) => `${name} ${it.file}:${it.line}`));
}

test('an app made by create-vue', async () => {
  await runIn('.', 'create-vue', 'vue-app', '--ts');
  await write('vue-app', VUE_APP);
  expect(await lint('vue-app')).toEqual([
    'src/components/Shop.vue:9:23 never-received',
    'src/components/Shop.vue:21:5 rejected-payload',
  ]);
  expect(await sendersOf('vue-app')).toEqual([
    'cart.add src/components/Shop.vue:4',
    'cart.add src/components/Shop.vue:20',
    'cart.add src/components/Shop.vue:21',
    'cart.clear src/components/Shop.vue:5',
    'cart.dad src/components/Shop.vue:9',
    'page.shown src/components/Plain.vue:6',
    'plugin.ready src/components/Shop.vue:8',
    'rows src/components/Shop.vue:24',
    'track.click src/components/Shop.vue:6',
  ]);

  await expect(runIn('vue-app', 'apollo-rxbus', 'lint', '--strict')).rejects.toThrow(
    `  9 |   <button @click="bus.send('cart.dad')">Oops</button>`,
  );
});

test('an app made by the Svelte scaffold', async () => {
  const choices = ['--template', 'minimal', '--types', 'ts', '--no-add-ons', '--no-install'];
  await runIn('.', 'sv', 'create', 'svelte-app', ...choices);
  await write('svelte-app', SVELTE_APP);
  await runIn('svelte-app', 'svelte-kit', 'sync');
  expect(await lint('svelte-app')).toEqual([
    'src/routes/+page.svelte:9:21 rejected-payload',
    'src/routes/+page.svelte:19:28 never-received',
  ]);
  expect(await sendersOf('svelte-app')).toEqual([
    'cart.add src/routes/+page.svelte:9',
    'cart.add src/routes/+page.svelte:15',
    'cart.clear src/routes/+page.svelte:17',
    'cart.dad src/routes/+page.svelte:19',
    'cart.total src/lib/Total.svelte:8',
  ]);
});

test('a component that cannot be parsed is named, and an error in a script has its line', async () => {
  await write('broken', {
    'tsconfig.json': '{ "compilerOptions": { "module": "preserve", "types": [] } }',
    'Empty.vue': '',
    'Open.svelte': '{#if open}',
    'Open.vue': '<template><p></template>',
  });
  expect(await lint('broken')).toEqual([
    'Open.svelte:null:null unread-component',
    'Open.vue:null:null unread-component',
  ]);

  await write('broken', {
    'Script.vue': `<template><p /></template>
<script setup lang="ts">
import { Apollo } from 'apollo-rxbus';
Apollo.get().send('a', 1 2);
</script>`,
  });
  await expect(lint('broken')).rejects.toThrow(/"syntax-error",[^}]*"Script.vue",\s*"line": 4/);
});
