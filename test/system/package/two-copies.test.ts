import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installFixture } from '../support/project.js';
import { run } from '../support/run.js';

const compilerOptions = {
  target: 'es2022',
  module: 'nodenext',
  strict: true,
  skipLibCheck: true,
  declaration: true,
  outDir: 'dist',
};

test('a pnpm workspace whose peers differ is warned, and the mend brings the types back', async () => {
  const tools = await installFixture(join(import.meta.dirname, 'pnpm'));
  onTestFinished(tools.remove);
  const tarball = (await readdir(tools.directory)).find((name) => name.endsWith('.tgz'))!;
  const workspace = join(tools.directory, 'workspace');

  async function write(files: Record<string, string | object>) {
    for (const [name, contents] of Object.entries(files)) {
      await mkdir(dirname(join(workspace, name)), { recursive: true });
      const text = typeof contents === 'string' ? contents : JSON.stringify(contents);
      await writeFile(join(workspace, name), text);
    }
  }
  const manifest = (name: string, dependencies: object) => ({
    name,
    type: 'module',
    exports: './dist/apollo.generated.js',
    dependencies: { 'apollo-rxbus': `file:../../${tarball}`, ...dependencies },
  });
  const tool = (name: string, folder: string, ...args: string[]) =>
    run(join(tools.directory, 'node_modules/.bin', name), args, { cwd: join(workspace, folder) });
  const generate = (folder: string) =>
    tool('pnpm', folder, 'exec', '--shell-mode', 'apollo-rxbus generate 2>&1');

  await write({
    'package.json': { private: true },
    'pnpm-workspace.yaml': 'packages: [app, shop]\nupdateNotifier: false\n',
    'shop/package.json': manifest('shop', { rxjs: '7.8.1' }),
    'shop/tsconfig.json': { compilerOptions, include: ['src'] },
    'shop/src/cart.ts': `import { Receive } from 'apollo-rxbus';
      export class Cart { @Receive('cart.add') add(quantity: number) {} }`,
    'app/package.json': manifest('app', { rxjs: '7.8.2', shop: 'workspace:*' }),
    'app/tsconfig.json': { compilerOptions, include: ['src'] },
    'app/src/main.ts': `import { Apollo } from 'apollo-rxbus';
      import { SubscriberBinderImpl } from 'shop';
      Apollo.get().init(SubscriberBinderImpl.instance());
      // @ts-expect-error
      Apollo.get().send('cart.add', 'one');`,
  });
  await tool('pnpm', '.', 'install', '--prefer-offline', '--no-frozen-lockfile');
  expect(await generate('shop')).not.toContain('warning');
  await tool('tsc', 'shop');
  await expect(tool('tsc', 'app')).rejects.toThrow("Unused '@ts-expect-error'");
  expect(await generate('app')).toContain('warning duplicate-package: shop uses another copy');

  await write({ 'shop/package.json': manifest('shop', { rxjs: '7.8.2' }) });
  await tool('pnpm', '.', 'dedupe');
  expect(await generate('app')).not.toContain('warning');
  expect(await tool('tsc', 'app')).toBe('');
});
