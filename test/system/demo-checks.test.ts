import { beforeAll, describe, expect, test } from 'vitest';
import { REPOSITORY, run } from './support/run.js';

// `run` rejects with the program's report when its exit status is not 0.
const inRepository = (program: string, ...args: string[]) =>
  run(program, args, { cwd: REPOSITORY });

describe.each([
  ['terminal', 'demo/tsconfig.json'],
  ['web', 'demo/web/tsconfig.json'],
])('the %s demo', (name, project) => {
  beforeAll(async () => {
    await inRepository('npm', 'run', `generate:${name}`);
  });

  test('type-checks with its generated types', async () => {
    expect(await inRepository('node', 'node_modules/typescript-7/bin/tsc', '-p', project)).toBe('');
  });

  test('passes lint --strict', async () => {
    const args = ['lint', '--strict', '--project', project];
    expect(await inRepository('node', 'dist/codegen/entries/cli/main.js', ...args)).toContain(
      'No warnings',
    );
  });
});
