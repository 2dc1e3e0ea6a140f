import apollo from 'apollo-rxbus/esbuild';
import { build } from 'esbuild';
import { spawn } from 'node:child_process';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { REPOSITORY, run } from '../support/run.js';

export const FIXTURES = join(import.meta.dirname, 'fixtures');

const CLI = 'dist/codegen/entries/cli/main.js';

const MAIN = `
  import { Apollo } from 'apollo-rxbus';
  import { SubscriberBinderImpl } from './apollo.generated.js';
  import * as views from './views.js';

  const errors: string[] = [];
  const bus = new Apollo({
    onError: (error, { receiver, event }) => errors.push(\`\${receiver} \${String(event.tag)} \${String(error)}\`),
  });
  bus.init(SubscriberBinderImpl.instance());
  customElements.define('x-field', views.Field);
  Object.assign(window, { app: { bus, errors, ...views } });
`;

/** A copy of the fixture, inside the checkout so that it finds the package. */
export async function createApp(name: string, decorators: string) {
  const folder = join(REPOSITORY, '.scratch', 'view', name);
  const src = join(folder, 'src');
  const compilerOptions = {
    target: 'es2022',
    module: 'preserve',
    types: [],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    experimentalDecorators: decorators === 'legacy',
  };
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await cp(FIXTURES, src, { recursive: true });
  await writeFile(join(src, 'main.ts'), MAIN);
  await writeFile(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const node = (script: string, ...args: string[]) =>
    run(process.execPath, [join(REPOSITORY, script), ...args], { cwd: folder });

  return {
    folder,
    /** Runs `generate --watch` until the test ends, and gives the way to read what it has printed. */
    watch() {
      const child = spawn(process.execPath, [join(REPOSITORY, CLI), 'generate', '--watch'], {
        cwd: folder,
      });
      onTestFinished(() => void child.kill());
      let printed = '';
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => (printed += text));
      return () => printed;
    },
    generate: () => node(CLI, 'generate'),
    typeCheck: () => node('node_modules/typescript-7/bin/tsc'),
    async edit(file: string, from: string, to: string) {
      const text = await readFile(join(src, file), 'utf8');
      if (!text.includes(from)) throw new Error(`${file} has no ${from}`);
      await writeFile(join(src, file), text.replace(from, to));
    },
    async bundle(output: string) {
      const { outputFiles } = await build({
        absWorkingDir: folder,
        entryPoints: ['src/main.ts'],
        bundle: true,
        target: 'es2022',
        keepNames: true,
        write: false,
        logLevel: 'silent',
        plugins: output === 'inline' ? [apollo()] : [],
      });
      return outputFiles[0]!.text;
    },
  };
}
