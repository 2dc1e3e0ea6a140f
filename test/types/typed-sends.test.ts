import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { COMPILERS, IMPORT, STRICTEST, TestProject, tsconfig } from '../codegen/support/project.js';

const HANDLERS = `import { Apollo, Receive, Respond, type BusEvent, type PayloadOf } from 'apollo-rxbus';
  export interface User { id: string }
  export class Login { who = '' }
  declare module 'apollo-rxbus' {
    interface ApolloEvents { declared: 'a' | 'b'; 'only.declared': Date; nothing: void; [tag: \`row.\${string}\`]: number }
    interface ApolloRequests { 'declared.ask': (id: number) => string }
  }
  export class Shop {
    readonly users = Apollo.get().toObservable('user');
    @Receive('user') user(_user: User, _event: BusEvent<User>) {}
    @Receive('user') anything(_data: unknown) {}
    @Receive('user') nothing() {}
    @Receive('**') log(_data: object) {}
    @Receive('cart.*') cart(_count: number) {}
    @Receive('either') text(_text: string) {}
    @Receive('either') protected count(_count: number) {}
    @Receive('maybe') maybe(_count?: number) {}
    @Receive('refresh') refresh() {}
    @Receive('shared') shared(_flag: boolean) {}
    @Receive('loose.here') loose(_data: unknown) {}
    @Receive('loose.there') tight(_count: number) {}
    @Receive('declared') declared(_text: string) {}
    @Receive('only.declared') derived(_at: PayloadOf<'only.declared'>) {}

    // Their return types are inferred from calls that need their own parameter types.
    @Receive('again') again(count: number) { return Apollo.get().sendAsync('again', count - 1); }
    @Receive('peek') peek(_count: number) { return Apollo.get().getStickyEvent('peek'); }
    @Respond('double') async double(id: string) { return 2 * (await Apollo.get().request('total', id)); }

    @Respond('total') total(id: string) { return id.length; }
    @Respond('now') async now() { return new Date(); }
    @Respond('page') page(at = 0, _event?: BusEvent) { return [at]; }
  }
  export class Store<T extends User> { @Receive('stored') on(_item: T) {} }`;

const LIBRARY = `import { Receive } from 'apollo-rxbus';
  export class Widget {
    @Receive('shared') shared(_at: Date): void {}
    @Receive('loose.here') tight(_text: string): void {}
    @Receive('loose.there') loose(): void {}
  }`;

const TYPES: [expression: string, type: string][] = [
  ["bus.toObservable('user')", 'Observable<User>'],
  ["bus.toObservableSticky(['user', 'either'])", 'Observable<User | string | number>'],
  ["bus.toObservable('either', String)", 'Observable<string>'],
  ['bus.toObservable(Login)', 'Observable<Login>'],
  ["bus.subject('user', { sticky: true }).asObservable()", 'Observable<User>'],
  ["bus.sendSerial('user', { id: '1' })", 'Promise<void>'],
  ["bus.iterate('stored')", 'AsyncIterableIterator<User>'],
  ["bus.getStickyEvent('user')", 'User | undefined'],
  ["bus.getStickyEvent('declared')", "'a' | 'b' | undefined"],
  ["bus.getStickyEvent('shared')", 'boolean | Date | undefined'],
  ["bus.getStickyEvent('loose.here')", 'string | undefined'],
  ["bus.getStickyEvent('loose.there')", 'number | undefined'],
  ["bus.getStickyEvent('row.1')", 'number | undefined'],
  ["bus.getStickyEvent('refresh')", 'unknown'],
  ["bus.getStickyEvent('cart.add')", 'unknown'],
  ["bus.getStickyEvent('unheard')", 'unknown'],
  ["bus.request('total', 'a')", 'Promise<number>'],
  ["bus.request('double', 'a', { timeout: 1 })", 'Promise<number>'],
  ["bus.request('now')", 'Promise<Date>'],
  ["bus.request('page')", 'Promise<number[]>'],
  ["bus.request('declared.ask', 1)", 'Promise<string>'],
  ["bus.request('unheard', 1)", 'Promise<unknown>'],
];

const RIGHT = [
  "bus.send('user', { id: '1' })",
  "bus.sendSticky('either', 1)",
  "bus.sendAsync('either', 'a')",
  "bus.send('maybe')",
  "bus.send('nothing')",
  "bus.send('refresh')",
  "bus.send('refresh', 1)",
  "bus.send('unheard')",
  "bus.send('cart.cleared')",
  "bus.send(String('user'), 1)",
  "bus.on('user', (user, event) => user.id + event.data.id)",
  "bus.on('refresh', (count: number) => count)",
  "bus.on('unheard', (count: number) => count)",
  "bus.respond('total', async (id) => id.length)",
  '(<T extends string>(tag: T, data: PayloadOf<T>) => bus.send(tag, data))',
  '(<T extends string>(tag: T, data: PayloadOf<T>) => bus.collect(tag, data, { headers: {} }))',
];

const WRONG = [
  "bus.send('user')",
  "bus.send('user', 1)",
  "bus.send('user', { id: 1 })",
  "bus.send('user', undefined)",
  "bus.sendSticky('either', true)",
  "bus.sendAsync('again', 'a')",
  "bus.sendSerial('user', 1)",
  "bus.subject('user').next(1)",
  "bus.configure({ mismatch: 'ignore' })",
  "bus.send('maybe', 'a')",
  "bus.send('stored', {})",
  "bus.send('declared', 'c')",
  "bus.send('only.declared', 1)",
  "bus.on('user', (count: number) => count)",
  "bus.on('either', (count: number) => count)",
  "bus.request('total')",
  "bus.request('total', 1)",
  "bus.request('now', 1)",
  "bus.request('page', 'a')",
  "bus.respond('total', () => 'a')",
];

const project = new TestProject({
  '../lib/package.json': { name: 'lib', type: 'module', exports: './dist/apollo.generated.js' },
  '../lib/tsconfig.json': tsconfig({ declaration: true, rootDir: 'src', outDir: 'dist' }),
  '../lib/src/widget.ts': LIBRARY,
  'tsconfig.json': tsconfig(STRICTEST),
  'tsconfig.bundler.json': tsconfig({
    ...STRICTEST,
    module: 'esnext',
    moduleResolution: 'bundler',
    experimentalDecorators: true,
  }),
  'src/shop.ts': HANDLERS,
  'src/main.ts': [
    "import 'lib'; import type { Observable } from 'rxjs';",
    "import { Apollo, type PayloadOf } from 'apollo-rxbus'; import { Login, type User } from './shop.js';",
    'type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;',
    'const bus = new Apollo();',
    ...TYPES.map(
      ([expression, type]) =>
        `{ const it = ${expression}; true satisfies Same<typeof it, ${type}>; }`,
    ),
    ...RIGHT.map((line) => `${line};`),
    ...WRONG.map((line) => `// @ts-expect-error\n${line};`),
  ].join('\n'),
});
project.link('node_modules/lib', '../lib');
project.linkInstalled('rxjs');
project.generate({ project: '../lib' });
const libraryErrors = project.compile('typescript-7', ['-p', '../lib']);
project.generate();

describe.each(Object.entries(COMPILERS))('TypeScript %s', (_, compiler) => {
  test.each([
    ['nodenext', 'tsconfig.json'],
    ['bundler', 'tsconfig.bundler.json'],
  ])('takes the right calls and refuses the wrong ones, under %s resolution', (_, config) => {
    expect(libraryErrors + project.compile(compiler, ['--noEmit', '-p', config])).toBe('');
  });
});

describe('in the editor', () => {
  const file = project.path('src/editing.ts');
  const text = `${IMPORT} Apollo.get().send('user', 1); Apollo.get().send('user'); Apollo.get().request('total', '');`;
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2022.d.ts'],
    }),
    getScriptFileNames: () => [file, project.path('src/apollo.generated.ts')],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) =>
      ts.ScriptSnapshot.fromString(name === file ? text : (ts.sys.readFile(name) ?? '')),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const completionsAt = (word: string) =>
    service.getCompletionsAtPosition(file, text.indexOf(word), {})!.entries.map(({ name }) => name);

  test('tags are completed', () => {
    expect(completionsAt('user')).toEqual(
      expect.arrayContaining(['user', 'refresh', 'only.declared']),
    );
    expect(completionsAt('user')).not.toContain('total');
    expect(completionsAt('total').sort()).toEqual([
      'declared.ask',
      'double',
      'now',
      'page',
      'total',
    ]);
  });

  test('a mistake reads plainly', () => {
    expect(service.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([
      "Argument of type 'number' is not assignable to parameter of type 'User'.",
      'Expected 2-3 arguments, but got 1.',
    ]);
  });
});
