import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { GROUPS, KINDS, POSTED_SHAPES } from './shapes.js';

const ROOT = join(import.meta.dirname, '../../..');
const FOLDER = join(ROOT, '.scratch/bench');
export const SUBSCRIBERS = join(FOLDER, 'subscribers.js');

const MODES = {
  sticky: `, 'sticky'`,
  io: `, 'normal', 'io'`,
  computation: `, 'normal', 'computation'`,
};

/** Writes a program of subscriber classes, and runs the real generator and a bundler on it. */
export function writeSubscribers() {
  const classes = Object.entries(GROUPS).flatMap(([group, shapes]) =>
    shapes.map(
      (tags, at) => `export class ${group}${at} {
        total = 0;
        @Receive(${JSON.stringify(tags)}${MODES[group] ?? ''}) add(n: number): void { this.total += n; }
      }`,
    ),
  );
  classes.push(
    'export class Posted { n = 1; }',
    ...POSTED_SHAPES.map(
      (_, at) => `export class posted${at} {
        total = 0;
        @Receive() add(event: Posted): void { this.total += event.n; }
      }`,
    ),
    ...KINDS.map(
      (kind, at) => `export class choosing${at} {
        total = 0;
        @Receive('choosing') add(event: { kind: '${kind}'; n: number }): void { this.total += event.n; }
      }`,
    ),
  );
  const files = {
    'classes.ts': [`import { Receive } from 'apollo-rxbus';`, ...classes].join('\n'),
    'main.ts': `export * as classes from './classes.js'; export * from './apollo.generated.js';`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { target: 'es2022', module: 'nodenext', strict: true },
    }),
  };
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(FOLDER, name), text);

  const cli = join(ROOT, 'dist/codegen/entries/cli/main.js');
  execFileSync(process.execPath, [cli, 'generate', '--out', 'apollo.generated.ts'], {
    cwd: FOLDER,
  });
  buildSync({
    entryPoints: [join(FOLDER, 'main.ts')],
    outfile: SUBSCRIBERS,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    packages: 'external',
  });
}
