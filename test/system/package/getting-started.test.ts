import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { installFixture, pack, type Project } from '../support/project.js';
import { REPOSITORY, run } from '../support/run.js';

// Every file, command and line of output here is read from the page.

const page = await readFile(join(REPOSITORY, 'docs/getting-started.md'), 'utf8');
const files = [
  ...page.matchAll(/^`(?<name>\S+\.json)`.*\n\n```json\n(?<text>[^]*?)^```/gm),
  ...page.matchAll(/^```ts\n(?<text>\/\/ (?<name>\S+)\n[^]*?)^```/gm),
].map(({ groups }) => groups as { name: string; text: string });
const steps = [...page.matchAll(/^\$ (?<command>.*)\n(?<output>(?:[^$`].*\n)*)/gm)].map(
  ({ groups }) => groups as { command: string; output: string },
);

const env = {
  ...process.env,
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
};

let folder: string, runtimes: Project;
const type = (command: string, PATH = process.env.PATH) =>
  run('sh', ['-c', `${command} 2>&1`], { cwd: folder, env: { ...env, PATH } });
const typeWithRuntimes = (command: string) =>
  type(command, join(runtimes.directory, 'node_modules/.bin') + delimiter + process.env.PATH);

const outputs: string[] = [];
beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'apollo-rxbus-'));
  await pack(folder);
  for (const { name, text } of files) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), text);
  }
  await type(/Install with `(.*?)`/.exec(page)![1]!);
  for (const { command } of steps) outputs.push(await type(command));
  runtimes = await installFixture(join(import.meta.dirname, 'runtimes'), env);
});
afterAll(async () => {
  await rm(folder, { recursive: true, force: true });
  await runtimes?.remove();
});

test('the commands print what the page shows', () => {
  expect(outputs).toEqual(steps.map(({ output }) => output));
  expect(outputs.at(-1)).toContain('in the cart');
});

test('the mistakes that the page suggests are caught', async () => {
  const { name, text } = files.at(-1)!;
  onTestFinished(() => writeFile(join(folder, name), text));
  await writeFile(join(folder, name), text.replace(', 2)', ", 'two')"));
  await expect(type('npx tsc --noEmit')).rejects.toThrow("'string' is not assignable");
  await writeFile(join(folder, name), text.replace('cart.add', 'cart.ad'));
  expect(await type('npx apollo-rxbus lint')).toMatch(/main\.ts.*cart\.ad\b/);
});

test.each(['tsx', 'bun', 'deno'])("the table's command for %s runs it too", async (tool) => {
  const command = new RegExp(`then \`(${tool} .*?)\``).exec(page)![1]!;
  expect(await typeWithRuntimes(command)).toBe(steps.at(-1)!.output);
});

// Not tsx, which compiles a second copy of any ES module that is required.
test.each(['bun', 'deno run --allow-read'])(
  'import and require give one Apollo class in %s',
  async (tool) => {
    await writeFile(
      join(folder, 'same.mjs'),
      `import { createRequire } from 'node:module';
      import { Apollo } from 'apollo-rxbus';
      console.log(Apollo === createRequire(import.meta.url)('apollo-rxbus').Apollo);`,
    );
    expect(await typeWithRuntimes(`${tool} same.mjs`)).toBe('true\n');
  },
);
