import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { node24Environment } from '../support/node24.js';
import { installFixture, pack, type Project } from '../support/project.js';
import { testShutdown } from './nest-shutdown.js';

test('a provider receives each event once, from start-up until the app closes', async () => {
  const project = await installFixture(join(import.meta.dirname, 'fixtures', 'nest'));
  onTestFinished(project.remove);
  await project.run('npm', 'run', 'build');
  const stock = JSON.parse(await project.run('node', 'dist/main.js'));
  expect(stock).toEqual({ afterStart: 9, whileRunning: 8, afterClose: 8 });
});

const JEST_APP = join(import.meta.dirname, 'fixtures', 'nest-jest');

/** Runs the fixture's own Jest suite, which holds the tests of `ApolloModule`. */
async function expectJestToPass(project: Project) {
  await project.run('npm', 'run', 'generate:test');
  const flags = ['--runInBand', '--testTimeout=120000', '--json', '--outputFile=report.json'];
  await project.run('npm', 'test', '--', ...flags);
  const report = JSON.parse(await readFile(join(project.directory, 'report.json'), 'utf8'));
  expect(report).toMatchObject({ success: true, numPassedTestSuites: 6, numPendingTests: 0 });
}

// Nest 12 is ES modules alone, which Jest can require from Node 24 on.
describe('a CommonJS app of Nest 12', () => {
  let project: Project;
  beforeAll(async () => {
    project = await installFixture(JEST_APP, await node24Environment());
  });
  afterAll(() => project?.remove());

  test("answers HTTP with a handler's own status", async () => {
    await project.run('npm', 'run', 'build');
    expect(JSON.parse(await project.run('node', 'dist/main.js'))).toEqual([201, 403]);
  });

  test('passes its Jest tests', () => expectJestToPass(project));

  testShutdown(() => project);

  test('has lint name the one subscriber that no module lists', async () => {
    await writeFile(
      join(project.directory, 'src/forgotten.service.ts'),
      `import { Injectable } from '@nestjs/common';
      import { Receive } from 'apollo-rxbus';
      @Injectable()
      export class Forgotten { @Receive('stock.changed') show(left: number) {} }`,
    );
    const command = 'npx --no -- apollo-rxbus lint --project tsconfig.build.json 2>&1';
    const lines = (await project.run('sh', '-c', command)).split('\n');
    expect(lines.filter((line) => / - (warning|error) /.test(line))).toEqual([
      expect.stringMatching(/never-bound.*Forgotten/),
    ]);
  });
});

describe('the same Jest tests pass, through our CommonJS,', () => {
  let project: Project;
  beforeAll(async () => {
    project = await installFixture(join(import.meta.dirname, 'fixtures', 'nest-11'));
    for (const name of ['src', 'test', 'tsconfig.json', 'tsconfig.build.json']) {
      await cp(join(JEST_APP, name), join(project.directory, name), { recursive: true });
    }
  });
  afterAll(() => project?.remove());

  test('with Nest 11', () => expectJestToPass(project));

  test.each(['11.0.21', '9.4.3'])('with Nest %s', async (version) => {
    const names = ['common', 'core', 'platform-express', 'testing'];
    const flags = ['--no-save', '--force', '--prefer-offline', '--no-audit', '--no-fund'];
    // An install removes what was not saved, so our package comes again.
    const ours = await pack(project.directory);
    const packages = names.map((name) => `@nestjs/${name}@${version}`);
    await project.run('npm', 'install', ...flags, ours, ...packages);
    const installed = await project.run('node', '-p', 'require("@nestjs/core/package").version');
    expect(installed.trim()).toBe(version);
    await expectJestToPass(project);
  });
});
