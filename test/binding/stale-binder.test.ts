import { Apollo } from 'apollo-rxbus';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';

// The binder is generated once; each case then edits the source and runs it with that binder.

const ROOT = join(import.meta.dirname, '../..');
const SOURCE = `
import { Receive, Respond } from 'apollo-rxbus';
const wrap = (first: any, _key: any, descriptor?: any): any =>
  descriptor ? { ...descriptor, value() {} } : function () {};
export class Opened { readonly opened = true; }
export class Closed { readonly closed = true; }
class Base { constructor(bind?: (self: object) => void) { bind?.(this); } }
export class Cart extends Base {
  @Receive(['add', 'put'], 'sticky') add(): void {}
  @Receive(Opened) open(): void {}
  @Receive() close(event: Closed): void {}
  @Respond('total') total(): void {}
  @wrap @Receive('log') log(): void {}
  // more
}
export class Heir extends Cart {}
`;

describe.each([false, true])(
  'rule 11, with experimentalDecorators %s',
  (experimentalDecorators) => {
    const folder = join(ROOT, `.scratch/stale-${experimentalDecorators}`);
    const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
    let builds = 0;

    beforeAll(() => {
      mkdirSync(folder, { recursive: true });
      const compilerOptions = { module: 'nodenext', target: 'es2022', experimentalDecorators };
      write('tsconfig.json', JSON.stringify({ compilerOptions }));
      write('cart.ts', SOURCE);
      write('main.ts', `export * from './cart.js'; export * from './apollo.generated.js';`);
      const cli = join(ROOT, 'dist/codegen/entries/cli/main.js');
      execFileSync(process.execPath, [cli, 'generate', '--out', 'apollo.generated.ts'], {
        cwd: folder,
      });
    });

    async function load(source: string) {
      write('cart.ts', source);
      const outfile = join(folder, `build-${builds++}.js`);
      const entryPoints = [join(folder, 'main.ts')];
      buildSync({
        entryPoints,
        outfile,
        bundle: true,
        format: 'esm',
        target: 'es2022',
        packages: 'external',
      });
      const program = await import(/* @vite-ignore */ outfile);
      const bus = new Apollo();
      bus.init(program.SubscriberBinderImpl.instance());
      return { ...program, bus };
    }

    it.each([
      ['unchanged', SOURCE],
      [
        'saying the same in other words',
        SOURCE.replace(
          `(['add', 'put'], 'sticky')`,
          `({ priority: 0, type: 'sticky', tag: ['add', 'put'] })`,
        ),
      ],
    ])('binds a class that is %s, even from its base constructor', async (_, source) => {
      const { bus, Cart } = await load(source);
      const cart = new Cart((self) => bus.bind(self));
      expect([bus.isBound(cart), bus.hasObservers('log')]).toEqual([true, true]);
    });

    it.each([
      ['add', `'put'`, `'place'`],
      ['add', `, 'put'`, ''],
      ['add', `'put'`, `'put', 'place'`],
      ['add', `'sticky'`, `'normal'`],
      ['add', `'sticky'`, `'sticky', 'io'`],
      ['add', `@Receive(['add', 'put'], 'sticky')`, ''],
      ['add', `@Receive(['add', 'put'], 'sticky')`, '@Receive()'],
      ['open', '(Opened)', '(Closed)'],
      ['total', '@Respond', '@Receive'],
      ['log', `'log'`, `'note'`],
      ['fresh', '// more', `@Receive('fresh') fresh(): void {}`],
      ['fresh', '// more', `@wrap @Receive('fresh') fresh(): void {}`],
    ])('names %s and the command when %s becomes %j', async (method, before, after) => {
      const { bus, Heir } = await load(SOURCE.replace(before, after));
      const heir = new Heir();
      expect(() => bus.bind(heir)).toThrow(
        new RegExp(`Heir\\.${method}\\b.*npx apollo-rxbus generate`),
      );
      expect([bus.isBound(heir), bus.hasObservers()]).toEqual([false, false]);
    });

    it('is loud with no binder, and binds once there is one', async () => {
      const { Cart, SubscriberBinderImpl } = await load(SOURCE);
      const bus = new Apollo();
      expect(() => bus.bind(new Cart())).toThrow(/Cart\.add.*init\(\)/);
      bus.init(SubscriberBinderImpl.instance());
      expect(bus.bind(new Cart()).closed).toBe(false);
    });
  },
);
