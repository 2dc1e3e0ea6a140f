// `npm run demo:durable`: runs the shop twice on one database, since the first run is killed.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** pg-boss needs Node 22.12. On an older one, npm fetches Node 24 into its cache. */
function findNode(): string {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major > 22 || (major === 22 && minor >= 12)) return process.execPath;
  console.log(
    `pg-boss needs Node 22.12 and this is ${process.versions.node}, so npm gets Node 24.`,
  );
  const command = 'npm exec --yes --package=node@24 -- node --print process.execPath';
  const { status, stdout, stderr } = spawnSync(command, { shell: true, encoding: 'utf8' });
  if (status !== 0) throw new Error(`That failed. Install Node 24, and try again.\n${stderr}`);
  return stdout.trim();
}

const node = findNode();
const folder = mkdtempSync(join(tmpdir(), 'apollo-demo-'));
const run = (script: string): number | null =>
  spawnSync(node, ['--import', 'tsx', join(import.meta.dirname, script), folder], {
    stdio: 'inherit',
  }).status;

run('first-run.ts');
process.exitCode = run('second-run.ts') ?? 1;
rmSync(folder, { recursive: true });
