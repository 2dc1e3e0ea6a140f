import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, ROOT } from './pages.js';

it('runs the tutorial on processors: its program and its test', () => {
  const folder = join(ROOT, '.scratch/docs/processors-run');
  rmSync(folder, { recursive: true, force: true });
  for (const { code } of PAGES.find(({ path }) => path === 'docs/processors.md')!.blocks) {
    const file = join(folder, /^\/\/ (\S+)/.exec(code)![1]!);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
  const compilerOptions = { target: 'es2022', module: 'nodenext', types: [] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const node = (...args: string[]) =>
    execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

  expect(node(join(ROOT, 'dist/codegen/entries/cli/main.js'), 'generate')).toContain(
    'Wrote src/commands.generated.ts.',
  );
  expect(node('--import', 'tsx', 'src/main.ts', 'greet')).toBe('Hello\n');
  expect(node('--import', 'tsx', 'commands.test.ts')).toBe('');
});
