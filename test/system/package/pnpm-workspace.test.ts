import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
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

let tools: Awaited<ReturnType<typeof installFixture>>;
let tarball: string;

beforeAll(async () => {
  tools = await installFixture(join(import.meta.dirname, 'pnpm'));
  tarball = (await readdir(tools.directory)).find((name) => name.endsWith('.tgz'))!;
}, 300_000);
afterAll(() => tools.remove());

function workspaceNamed(name: string) {
  const workspace = join(tools.directory, name);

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
  return { workspace, write, manifest, tool, generate };
}

test('a pnpm workspace whose peers differ is warned, and the mend brings the types back', async () => {
  const { write, manifest, tool, generate } = workspaceNamed('peers');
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

test('a workspace with references builds from a fresh clone, and follows a changed tag', async () => {
  const { workspace, write, manifest, tool, generate } = workspaceNamed('references');
  const packageOf = (name: string, ...references: string[]) => ({
    [`${name}/package.json`]: {
      ...manifest(name, Object.fromEntries(references.map((each) => [each, 'workspace:*']))),
      exports: { types: './dist/index.d.ts', default: './dist/index.js' },
    },
    [`${name}/tsconfig.json`]: {
      compilerOptions: { ...compilerOptions, composite: true, rootDir: 'src' },
      include: ['src'],
      references: references.map((each) => ({ path: `../${each}` })),
    },
  });
  const tags = (tag: string) => ({
    'tags/src/index.ts': `export const Tags = { paid: '${tag}' } as const; export class Paid { sum = 5; }`,
  });
  await write({
    'package.json': { private: true },
    'pnpm-workspace.yaml': 'packages: [app, shop, tags]\nupdateNotifier: false\n',
    ...packageOf('tags'),
    ...packageOf('shop', 'tags'),
    ...packageOf('app', 'shop'),
    ...tags('paid'),
    'shop/src/index.ts': `import { Tags } from 'tags';
      export { Paid } from 'tags';
      export const PAID = Tags.paid;`,
    'app/src/till.ts': `import { Receive } from 'apollo-rxbus';
      import { PAID, type Paid } from 'shop';
      export class Till { @Receive(PAID) pay(paid: Paid) { console.log(PAID, paid.sum); } }`,
    'app/src/index.ts': `import { Apollo } from 'apollo-rxbus';
      import { Paid, PAID } from 'shop';
      import { SubscriberBinderImpl } from './apollo.generated.js';
      import { Till } from './till.js';
      const bus = new Apollo({ mismatch: 'skip' });
      bus.init(SubscriberBinderImpl.instance());
      bus.bind(new Till());
      for (const paid of [new Paid(), { sum: 0 }]) bus.send(PAID, paid);`,
  });
  await tool('pnpm', '.', 'install', '--prefer-offline', '--no-frozen-lockfile');
  async function generateBuildAndRun() {
    expect(await generate('app')).toMatch(/^Wrote /);
    await tool('tsc', 'app', '-b');
    return run(process.execPath, ['app/dist/index.js'], { cwd: workspace });
  }

  expect(await generateBuildAndRun()).toBe('paid 5\n');
  await write(tags('settled'));
  expect(await generateBuildAndRun()).toBe('settled 5\n');
});
