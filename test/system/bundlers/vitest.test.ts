import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { REPOSITORY } from '../support/run.js';
import { createApp } from './app.js';

const TEST = `import { Apollo, Receive } from 'apollo-rxbus';
import type { Size } from '../src/size.js';
it('has a class of its own', () => {
  const got: unknown[] = [];
  class Probe { @Receive('a') #on(size: Size) { got.push(size); } }
  const bus: any = new Apollo();
  bus.bind(new Probe());
  for (const size of [1, 'large']) bus.send('a', size);
  console.log('WHERE got ' + got.join());
});`;

it('binds classes inside tests, listed by the tsconfig or not, and reruns when a type changes', async () => {
  const plugin = pathToFileURL(join(REPOSITORY, 'dist/codegen/entries/plugin/vite.js'));
  const app = createApp({
    'vitest.config.js': `import apollo from '${plugin.href}';
      export default { plugins: [apollo()], test: { globals: true } };`,
    'src/size.ts': 'export type Size = number;',
    'src/inside.test.ts': TEST.replace('WHERE', 'inside'),
    'test/outside.test.ts': TEST.replace('WHERE', 'outside'),
  });
  const program = join(REPOSITORY, 'node_modules/vitest/vitest.mjs');
  const env = { ...process.env, NO_COLOR: '1' };
  const child = spawn(process.execPath, [program, '--watch', '--reporter=default'], {
    cwd: app.root,
    env,
  });
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill(), await closed));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const finished = () =>
    expect.poll(() => output, { timeout: 60_000 }).toContain('for file changes');
  const calls = () => output.match(/^\w+ got .*/gm)?.sort();

  await finished();
  expect(calls()).toEqual(['inside got 1', 'outside got 1']);
  output = '';
  app.edit('src/size.ts', 'number', 'string');
  await finished();
  expect(calls()).toEqual(['inside got large', 'outside got large']);
});
