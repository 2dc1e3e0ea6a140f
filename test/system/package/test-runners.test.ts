import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installFixture, type Project } from '../support/project.js';

// Vitest is the runner of test/tools/track.test.ts.

let project: Project;
beforeAll(async () => {
  project = await installFixture(join(import.meta.dirname, 'consumer'));
});
afterAll(() => project?.remove());

/** Six tests, given a `test` and a `setTimers(areFake)`. */
const TESTS = `
  const assert = require('node:assert');
  const { Apollo } = require('apollo-rxbus');
  const { nextEvent, track } = require('apollo-rxbus/testing');

  for (const areFake of [true, false]) {
    test('follows every thread', async () => {
      setTimers(areFake);
      const bus = new Apollo();
      ['computation', 'io', 'new', 'frame'].forEach((observeOn, at) =>
        bus.on('step.' + at, async () => bus.send('step.' + (at + 1), at), { observeOn }),
      );
      const last = nextEvent(bus, 'step.4', { timeout: 60_000 });
      const run = await track(bus, () => bus.send('step.0'), { timeout: 60_000 });
      assert.strictEqual(run.dead[0].tag, 'step.4');
      assert.strictEqual(await last, 3);
    });

    test('rejects with a failure', async () => {
      setTimers(areFake);
      const bus = new Apollo();
      bus.on('a', () => Promise.reject(new Error('no stock')), { observeOn: 'io' });
      await assert.rejects(track(bus, () => bus.send('a'), { timeout: 60_000 }), /no stock/);
    });

    test('names who is at work', async () => {
      setTimers(areFake);
      const bus = new Apollo();
      bus.on('a', function hanging() { return new Promise(() => {}); }, { observeOn: 'io' });
      await assert.rejects(track(bus, () => bus.send('a'), { timeout: 20 }), /at work: hanging/);
    });
  }`;

test.each([
  ['in each test', false],
  ['before anything is loaded', true],
])(
  'track works under Jest, with timers that are real, or faked %s',
  async (_when, enableGlobally) => {
    const setTimers = `const setTimers = (areFake) => areFake ? jest.useFakeTimers() : jest.useRealTimers();`;
    await writeFile(join(project.directory, 'track.test.js'), setTimers + TESTS);
    const config = JSON.stringify({ testTimeout: 60_000, fakeTimers: { enableGlobally } });
    const report = await project.run('npx', '--no', '--', 'jest', '--json', '--config', config);
    expect(JSON.parse(report).numPassedTests).toBe(6);
  },
);

test('track works under node:test, with real and with mocked timers', async () => {
  const prelude = `const { mock, test } = require('node:test');
    const setTimers = (areFake) => { mock.timers.reset(); if (areFake) mock.timers.enable(); };`;
  await writeFile(join(project.directory, 'track.cjs'), prelude + TESTS);
  const report = await project.run('node', '--test', '--test-reporter=tap', 'track.cjs');
  expect(report).toContain('# pass 6\n');
});
