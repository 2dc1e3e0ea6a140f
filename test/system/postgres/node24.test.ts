import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findNode24 } from '../support/node24.js';
import { REPOSITORY, run } from '../support/run.js';

const FILES = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.node24.ts'));

test.each(FILES)('%s passes on Node 24', async (file) => {
  const vitest = join(REPOSITORY, 'node_modules/vitest/vitest.mjs');
  const args = [vitest, 'run', '--config', join(import.meta.dirname, 'vitest.config.ts'), file];
  const env = { ...process.env, NO_COLOR: '1' };
  const output = await run(await findNode24(), args, { cwd: REPOSITORY, env });
  expect(output).toMatch(/Tests +(\d+) passed \(\1\)/);
});
