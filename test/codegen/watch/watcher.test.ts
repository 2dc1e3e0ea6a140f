import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { COMMAND, command, config } from '../support/processors.js';
import { CLI, OUTPUT, subscriber, TestProject, tsconfig } from '../support/project.js';

const SHOP = subscriber(
  '@Receive(TAG) on(user: User) {}',
  "import { TAG, type User } from './user.js';",
);
const FILES = {
  'src/shop.ts': SHOP,
  'src/user.ts': "export const TAG = 'first'; export interface User { id: string }",
};

function watch(project: TestProject) {
  const child = spawn(process.execPath, [CLI, 'generate', '--watch'], { cwd: project.folder });
  onTestFinished(() => void child.kill());
  let log = '';
  let heard = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      log += String(chunk);
      heard();
    });
  }
  /** Waits for this to be printed, and gives all that was printed up to there. */
  const prints = async (expected: string) => {
    while (!log.includes(expected)) await new Promise<void>((resolve) => (heard = resolve));
    const end = log.indexOf(expected) + expected.length;
    const printed = log.slice(0, end);
    log = log.slice(end);
    return printed;
  };
  const writes = async (files: Parameters<TestProject['write']>[0]) => {
    project.write(files);
    await prints('Wrote');
    return project.read();
  };
  return { child, prints, writes };
}

test('follows files that are added, changed, renamed and deleted', async () => {
  const project = new TestProject(FILES);
  const { prints, writes } = watch(project);
  await prints('Wrote');
  expect(
    await writes({
      'src/user.ts': "export const TAG = 'second'; export interface User { name: string }",
    }),
  ).toMatch(/'second'[^]*'name' in data/);
  expect(
    await writes({ 'src/new/cart.ts': subscriber("@Receive('c') on() {}", '', 'Cart') }),
  ).toContain('./new/cart.js');

  fs.renameSync(project.path('src/new'), project.path('src/moved'));
  while (!project.read().includes('./moved/cart.js')) await prints('Wrote');
  expect(project.read()).not.toContain('./new/');

  project.remove('src/moved/cart.ts');
  await prints(`Wrote ${OUTPUT}: 1 handler`);
  expect(project.read()).not.toContain('Cart');

  project.remove(OUTPUT);
  expect(await writes({})).toContain('Shop');
});

test('survives a half-typed file and a broken tsconfig, and follows the tsconfig', async () => {
  const project = new TestProject({ ...FILES, 'tsconfig.json': '{' });
  const { prints, writes } = watch(project);
  await prints('error broken-tsconfig');
  const first = await writes({
    '../base.json': tsconfig({}, {}),
    'tsconfig.json': { extends: '../base.json' },
  });

  project.write({ 'src/shop.ts': SHOP.slice(0, -8) });
  await prints('error syntax-error');
  expect(project.read()).toBe(first);
  expect(await writes({ 'src/shop.ts': SHOP.replace('on(', 'mended(') })).toContain('mended');
  expect(
    await writes({ '../base.json': tsconfig({}, { exclude: ['app/src/shop.ts'] }) }),
  ).not.toContain('Shop');
});

test('follows a linked package, also to a file that is made later', async () => {
  const project = new TestProject({
    ...FILES,
    'src/user.ts': "export * from 'lib';",
    '../lib/package.json': { name: 'lib', type: 'module', exports: './index.ts' },
    '../lib/index.ts': FILES['src/user.ts'],
  });
  project.link('node_modules/lib', '../lib');
  const { prints, writes } = watch(project);
  await prints('Wrote');
  project.write({ '../lib/index.ts': "export * from './later.js';" });
  await prints('error tag-not-constant');
  expect(
    await writes({ '../lib/later.ts': "export const TAG = 'later'; export type User = 1;" }),
  ).toContain("'later'");
});

test('follows a linked package that is built later, and built afresh', async () => {
  const project = new TestProject({
    ...FILES,
    'src/user.ts': "export { TAG, type User } from 'lib';",
    '../lib/package.json': { name: 'lib', type: 'module', exports: './dist/index.js' },
  });
  project.link('node_modules/lib', '../lib');
  const { prints, writes } = watch(project);
  for (const tag of ['built', 'rebuilt']) {
    await prints('error tag-not-constant');
    const types = `export declare const TAG = '${tag}'; export type User = 1;`;
    expect(await writes({ '../lib/dist/index.d.ts': types })).toContain(`'${tag}'`);
    project.remove('../lib/dist');
  }
});

test('follows the config file, and a file that a processor reads', async () => {
  const project = new TestProject({ ...COMMAND, 'src/a.ts': command('A') });
  const { prints } = watch(project);
  const generates = async (files: Record<string, string>, text: string) => {
    project.write(files);
    do await prints('Wrote src/commands.generated.ts');
    while (!project.read('src/commands.generated.ts').includes(text));
  };
  await prints('Wrote');
  const read =
    "return { name: context.readFile('../texts/a.txt'), type: context.reference(node) };";
  await generates(config({ read }), '[undefined, ');
  await generates({ 'texts/a.txt': 'one' }, "'one'");
  await generates({ 'texts/a.txt': 'two' }, "'two'");
  project.write(config({ read: 'return {' }));
  await prints('broken-config');
  await generates(config(), "'a'");
  project.remove('src/a.ts');
  expect(await prints('Removed src/commands.generated.ts')).not.toContain('error');
});

test('never triggers itself, and exits cleanly on Ctrl-C', async () => {
  const project = new TestProject(FILES);
  const { child, prints } = watch(project);
  await prints('1 class.\n');
  for (const name of ['a', 'b', 'c']) {
    // A rename is one event, where a write may be seen half done.
    project.write({ '../next.ts': SHOP.replace('on(', `${name}(`) });
    fs.renameSync(project.path('../next.ts'), project.path('src/shop.ts'));
    expect(await prints('1 class.\n')).toBe(`Wrote ${OUTPUT}: 1 handler in 1 class.\n`);
  }
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
