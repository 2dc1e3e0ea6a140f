import { cp, readdir, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { node24Environment } from '../support/node24.js';
import { installFixture, type Project } from '../support/project.js';
import { run } from '../support/run.js';

const FIXTURE = join(import.meta.dirname, 'fixtures', 'nest-emitter');
const JEST = 'node --experimental-vm-modules ./node_modules/jest/bin/jest.js --runInBand';

let installed: Project;
beforeAll(async () => {
  installed = await installFixture(FIXTURE, await node24Environment());
});
afterAll(() => installed?.remove());

/** A fresh copy of the app, with the packages that are already installed. */
async function createApp(name: string) {
  const cwd = join(installed.directory, name);
  await cp(FIXTURE, cwd, { recursive: true });
  await symlink(join(installed.directory, 'node_modules'), join(cwd, 'node_modules'));
  const env = { ...(await node24Environment()), NO_COLOR: '1' };
  return { cwd, sh: (command: string) => run('sh', ['-c', `${command} 2>&1`], { cwd, env }) };
}

async function edit(file: string, change: (text: string) => string) {
  await writeFile(file, change(await readFile(file, 'utf8')));
}

async function expectToMigrate({ cwd, sh }: Awaited<ReturnType<typeof createApp>>) {
  const printed = await sh('npx --no -- apollo-rxbus migrate');
  expect(printed).toContain('Ported 7 handlers and 4 sends in 5 files.');
  expect(printed).not.toContain('warning');

  // Each script has to generate for itself, as on a checkout that ignores the binder.
  const afresh = async (script: string) => {
    await rm(join(cwd, 'src/apollo.generated.ts'));
    return sh(`npm run --silent ${script}`);
  };
  await afresh('build');
  expect(JSON.parse((await afresh('start')).trim().split('\n').at(-1)!)).toEqual({
    placed: {
      lines: ['checked', 'reserved', 'invoiced', 'audited order'],
      total: 10,
      isHeard: false,
    },
    refused: 403,
  });
  expect(await afresh('test')).toMatch(/Tests:? +1 passed/);
  expect(await afresh('test:e2e')).toMatch(/Tests:? +1 passed/);
}

test('an ES module app behaves after migrate as it did with the stock emitter', async () => {
  const app = await createApp('esm');
  expect(await app.sh('npm run test:e2e')).toMatch(/Tests +1 passed/);
  await expectToMigrate(app);
});

test('so does a CommonJS app, under Jest', async () => {
  const app = await createApp('commonjs');
  await edit(join(app.cwd, 'package.json'), (text) => {
    const manifest = JSON.parse(text);
    const scripts = { ...manifest.scripts, test: `${JEST} src/`, 'test:e2e': `${JEST} e2e-spec` };
    return JSON.stringify({ ...manifest, type: undefined, scripts });
  });
  await edit(join(app.cwd, 'tsconfig.json'), (text) => text.replace('vitest/globals', 'jest'));
  for (const folder of ['src', 'test'].map((name) => join(app.cwd, name))) {
    for (const file of await readdir(folder)) {
      await edit(join(folder, file), (text) => text.replaceAll(".js';", "';"));
    }
  }
  await expectToMigrate(app);
});
