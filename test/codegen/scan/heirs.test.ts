import { transformSync } from 'esbuild';
import ts from 'typescript';
import { describe, expect, test, vi } from 'vitest';
import { Inliner } from '../../../codegen/entries/plugin/inliner.js';
import { CALLS, IMPORT, main, STRICTEST, TestProject, tsconfig } from '../support/project.js';

const SHELF = {
  ...CALLS,
  'src/items.ts': `export interface Item { id: number }
    export class Book { id = 1; pages = 1; }
    export interface Film extends Item { minutes: number }`,
  'src/indexer.ts': `${IMPORT} import { calls } from './calls.js';
    export class Indexer<T> { @Receive('found') add(item: T) { calls.push(item); } }`,
};
const NAMES = "import { Indexer } from './indexer.js'; import { Book } from './items.js';";
const BOOKS = `${NAMES}\nexport class Books extends Indexer<Book> {}`;

/** Each heir as `Class.method: type`. */
function heirsOf(project: TestProject, inline = false) {
  const { model, diagnostics } = project.generator({ inline }).analyze();
  expect(diagnostics).toEqual([]);
  return model.heirs.flatMap(({ name, handlers }) =>
    handlers.map(({ method, inherited }) => `${name}.${method}: ${inherited!.typeName}`),
  );
}

test('a subclass is filtered by the type that it gives the parameter', () => {
  const subclasses = {
    Texts: ['extends Indexer<string> {}', 'text'],
    Lists: ['extends Indexer<Book[]> {}', 'list'],
    Maybe: ['extends Nullable<Book> {}', 'book null'],
    Boxes: ['extends Boxing<Book> {}', 'box'],
    Defaulted: ['extends Items {}', 'film'],
    Constrained: ['extends Items<Book> {}', 'book'],
    Loose: ['extends Items<any> {}', 'book film'],
    Deep: ['extends Middle<Film> {}', 'film'],
    Deeper: ['extends Deep {}', 'film'],
    Narrower: ['extends Items<Item> { override add(book: Book) { super.add(book); } }', 'book'],
    Wider: ['extends Texts { override add(it: string | null) { calls.push(it); } }', 'text null'],
    Silent: ['extends Indexer<null> { override add() { calls.push(null); } }', 'null'],
    Vague: ['extends Texts { override add(it: any) { calls.push(it); } }', 'text'],
    Passing: [
      'extends Indexer<null> { override add(...all: [null]) { super.add(...all); } }',
      'null',
    ],
    Field: ['extends Indexer<unknown> { override add = (it: any) => void calls.push(it); }', '*'],
    Open: ['extends Texts { override add(it: unknown) { calls.push(it); } }', '*'],
    Unfiltered: ['extends Trusting<Book> {}', '*'],
    Typed: ['extends Own { declare item: string; }', 'text'],
    Overloaded: [
      `extends Indexer<never> { override add(it: null): void; override add(it: string): void;
        override add(it: unknown) { calls.push(it); } }`,
      'text null',
    ],
  };
  const names = Object.keys(subclasses);
  const project = new TestProject({
    ...SHELF,
    'tsconfig.json': tsconfig({ ...STRICTEST, noUnusedLocals: false }),
    'src/bases.ts': `${IMPORT} import { calls } from './calls.js';
      import { Indexer } from './indexer.js'; import type { Item, Film } from './items.js';
      export class Nullable<T> extends Indexer<T | null> {}
      export class Boxing<T> extends Indexer<{ boxed: T }> {}
      export class Items<T extends Item = Film> extends Indexer<T> {}
      export abstract class Middle<T extends Item> extends Items<T> {}
      export class Trusting<T> { @Receive('found', { filter: false }) add(it: T) { calls.push(it); } }
      export class Own { item: unknown; @Receive('found') add(it: this['item']) { calls.push(it); } }`,
    'src/all.ts': `import { calls } from './calls.js'; import { Indexer } from './indexer.js';
      import type { Book, Film, Item } from './items.js';
      import { Nullable, Boxing, Items, Middle, Own, Trusting } from './bases.js';
      ${Object.entries(subclasses)
        .map(([name, [code]]) => `export class ${name} ${code}`)
        .join('\n')}`,
    'src/main.ts': main(
      "import * as all from './all.js'; import { Book } from './items.js';",
      `const sent = { text: 'a', list: [], book: new Book(), film: { id: 1, minutes: 1 }, box: { boxed: 1 }, null: null };
      const got = [${names.map((name) => `all.${name}`).join()}].map((type) => {
        const binder = bus.bind(new type());
        const taken = Object.entries(sent).filter(([, it]) => (bus.send('found' as string, it), calls.splice(0).length));
        binder.unbind();
        return taken.length === 6 ? '*' : taken.map(([name]) => name).join(' ');
      });
      calls.push(...got);`,
    ),
  });
  expect(project.generate()).not.toMatch(/Deeper|Vague|Loose|Unfiltered/);
  const got: string[] = project.run();
  expect(names.map((name, at) => [name, got[at]])).toEqual(
    Object.entries(subclasses).map(([name, [, expected]]) => [name, expected]),
  );
  expect(project.compile('typescript-7')).toBe('');
});

test('the base is found however it is named', () => {
  const through = {
    renamed: "import { Indexer as Base } from './indexer.js'; export class A extends Base<1> {}",
    barrel:
      "import {\n Shelf, // it's (the) base;\n} from './index.js'; export class B extends Shelf<2> {}",
    star: "import * as all from './indexer.js'; export class C extends all.Indexer<3> {}",
    default: "import Base from './index.js'; export default class D extends Base<4> {}",
    constant: `${NAMES} const Base = Indexer<5>; export class E extends Base {}`,
    comment: `${NAMES} export class F<T extends { a: 1 }>\r\nextends /* why */ Indexer<6> {}`,
    expression: `${NAMES} export const G = class extends Indexer<(it: 7) => void> {};`,
    mixed: `${NAMES} import { Timed } from './mixin.js'; export class H extends Timed(Indexer<8>) {}`,
    hidden: `${NAMES} abstract class Nines extends Indexer<9> {} export class I extends Nines {}`,
  };
  const project = new TestProject({
    ...SHELF,
    'src/index.ts': "export { Indexer as Shelf, Indexer as default } from './indexer.js';",
    'src/mixin.ts': `export const Timed = <B extends new (...args: any[]) => object>(Base: B) =>
      class extends Base { time = 0; };`,
    ...Object.fromEntries(Object.entries(through).map(([name, code]) => [`src/${name}.ts`, code])),
  });
  expect(heirsOf(project).sort()).toEqual(
    ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I'].map(
      (name, at) => `${name}.add: ${name === 'G' ? '(it: 7) => void' : at + 1}`,
    ),
  );
});

test("the plugin also reaches a local class, and one on a mixin's receiver", () => {
  const project = new TestProject({
    ...SHELF,
    'src/mixin.ts': `${IMPORT} export function Indexing<T>() {
      return <B extends new (...args: any[]) => object>(Base: B) => {
        class Mixed extends Base { @Receive('found') add(item: T) {} }
        return Mixed;
      };
    }`,
    'src/films.ts': `import { Indexing } from './mixin.js'; import type { Film } from './items.js';
      export class Films extends Indexing<Film>()(Object) {}`,
    'src/local.ts': `${NAMES}
      export function make(): object { class Local extends Indexer<Book> {} return new Local(); }`,
  });
  expect(heirsOf(project, true)).toEqual(['Films.add: Film', 'Local.add: Book']);
});

test('a decorated override, a responder and a durable name stay as they are', () => {
  const project = new TestProject({
    'src/shop.ts': `${IMPORT}
      export class Base<T> {
        @Receive('a', { durable: 'a' }) private kept(it: T) {}
        @Receive('b') replaced(it: T) {}
        @Respond('c') answered(it: T) {}
      }
      export class Middle<T> extends Base<T> { @Receive('d') override replaced(it: T) {} }
      export class Shop extends Middle<string> { @Receive('e') own() {} }`,
  });
  const added = project.generate().split('add(Shop, [')[1]!;
  expect([...added.matchAll(/method: '(\w+)', options: (.*),/g)].map((it) => it.slice(1))).toEqual([
    ['own', "{ tag: 'e' }"],
    ['kept', "{ tag: 'a', durable: 'a' }"],
    ['replaced', "{ tag: 'd' }"],
  ]);
  expect(project.compile('typescript-7')).toBe('');
});

test("a tag's type gains what an override adds, and loses nothing", () => {
  const project = new TestProject({
    ...SHELF,
    'src/books.ts': BOOKS,
    'src/main.ts': `${IMPORT} import './apollo.generated.js';
      export class Counter { @Receive('count') count(by: number) {} }
      export class Lenient extends Counter { override count(by: number | string) {} }
      Apollo.get().send('found', 'anything');
      Apollo.get().send('count', '1');
      // @ts-expect-error
      Apollo.get().send('count', true);`,
  });
  project.generate();
  expect(project.compile('typescript-7')).toBe('');
});

describe('a subclass that cannot be filtered gets a warning, and no import', () => {
  const START = `import { Apollo } from 'apollo-rxbus';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    export const bus = Apollo.get(); bus.init(SubscriberBinderImpl.instance());`;

  test.each<[string, Record<string, string>]>([
    ['cannot import it; export it', { 'src/books.ts': BOOKS.replace('export', '') }],
    ['what only tests use; move', { 'src/books.test.ts': BOOKS }],
    ['what only tests use', { 'src/fake.ts': BOOKS, 'src/a.spec.ts': "import './fake.js';" }],
    ["would run this module's code", { 'src/worker.ts': `${BOOKS} new Books().add(new Book());` }],
    [
      'cannot import Secret; export that class',
      { 'src/books.ts': `class Secret {} ${BOOKS.replace('<Book>', '<Secret>')}` },
    ],
    ['cannot be resolved; check', { 'src/books.ts': BOOKS.replace('items.js', 'missing.js') }],
    [
      'may bind before the class exists',
      {
        'src/indexer.ts': `${SHELF['src/indexer.ts']} Apollo.get().bind({});
          export class Books extends Indexer<string> {}`,
      },
    ],
    [
      'would crash as it loads',
      {
        'src/start.ts': START,
        'src/indexer.ts': `import './start.js'; ${SHELF['src/indexer.ts']}`,
        'src/books.ts': BOOKS,
        'src/main.ts': "import './indexer.js'; import './books.js';",
      },
    ],
  ])('%s', (text, files) => {
    const project = new TestProject({
      ...SHELF,
      'src/main.ts': "import './indexer.js';",
      ...files,
    });
    expect(project.problems()).toEqual([
      expect.stringMatching(new RegExp(`warning unfiltered-subclass: add .* Books .*${text}`)),
    ]);
    expect(project.read()).not.toContain('Books');
  });

  test('while the subclass beside it is filtered', () => {
    const project = new TestProject({
      ...SHELF,
      'src/start.ts': START,
      'src/size.ts': "import './start.js'; export const size = 1;",
      'src/books.ts': BOOKS,
      'src/texts.ts': `${NAMES} import { size } from './size.js';
        export class Texts extends Indexer<string> { static size = size; }`,
      'src/main.ts': "import './size.js'; import './texts.js'; import './books.js';",
    });
    expect(project.problems()).toEqual([expect.stringMatching(/^src\/texts.ts.*would crash/)]);
    expect(project.read()).toContain('add(Books, [');
  });

  test('a #private method', () => {
    const project = new TestProject({
      'src/shop.ts': `${IMPORT} class Base<T> { @Receive('a') #take(it: T) {} }
        class Texts extends Base<string> {}`,
    });
    expect(project.problems({ inline: true })).toEqual([
      expect.stringContaining('a subclass cannot call it; make it "private" without the #'),
    ]);
  });

  const LIBRARY = `${IMPORT} export class Indexer<T> { @Receive('found') add(item: T) {} put(item: T) {} }`;
  const compiledBy = (project: TestProject, experimentalDecorators: boolean) => ({
    tsc: () => ts.transpile(LIBRARY, { target: ts.ScriptTarget.ES2022, experimentalDecorators }),
    esbuild: () =>
      transformSync(LIBRARY, {
        loader: 'ts',
        target: 'es2022',
        tsconfigRaw: { compilerOptions: { experimentalDecorators } },
      }).code,
    plugin: () =>
      new Inliner(project.folder, {}).inline(project.path('lib/index.ts'), LIBRARY)!.output!.code,
  });

  test.each([
    ['tsc', false],
    ['tsc', true],
    ['esbuild', false],
    ['esbuild', true],
    ['plugin', false],
  ] as const)('a base in a package that %s compiled (legacy: %s)', (compiler, isLegacy) => {
    const project = new TestProject({
      'lib/index.ts': LIBRARY,
      'node_modules/lib/package.json': { name: 'lib', peerDependencies: { 'apollo-rxbus': '*' } },
      'node_modules/lib/index.d.ts': `export declare class Indexer<T> { add(item: T): void; put(item: T): void }`,
      'src/books.ts': `${IMPORT} import { Indexer } from 'lib';
        export class Texts extends Indexer<string> {}
        export class Mended extends Indexer<string> { @Receive('found') override add(it: string) {} }`,
    });
    project.write({ 'node_modules/lib/index.js': compiledBy(project, isLegacy)[compiler]() });
    expect(project.problems()).toEqual([
      expect.stringMatching(/ add .* Texts .*its base is compiled; override add, and repeat/),
    ]);
  });
});

test('an edit to the base, to the type or to the subclass is followed', () => {
  const project = new TestProject({
    ...SHELF,
    'src/indexer.ts': 'export class Indexer<T> { add(item: T) {} }',
    'src/books.ts': BOOKS,
  });
  const generator = project.generator();
  const after = (file: string, text: string) => {
    project.write({ [file]: text });
    generator.update([project.path(file)]);
    expect(generator.generate().diagnostics).toEqual([]);
    return project.read().split('add(Books, [')[1];
  };
  generator.generate();
  expect(after('src/indexer.ts', SHELF['src/indexer.ts'])).toContain('instanceof Book');
  expect(after('src/indexer.ts', SHELF['src/indexer.ts'].replace('found', 'new'))).toContain(
    "'new'",
  );
  expect(after('src/items.ts', 'export type Book = { isbn: 1 };')).toContain("'isbn' in data");
  expect(after('src/books.ts', BOOKS.replace('<Book>', '<string>'))).toContain("=== 'string'");
  expect(after('src/books.ts', BOOKS.replace('<Book>', '<unknown>'))).toBeUndefined();
});

test('subclasses that inherit no handler are not parsed, nor are the packages that they extend', () => {
  const project = new TestProject({
    ...SHELF,
    'node_modules/ui/package.json': { name: 'ui' },
    'node_modules/ui/index.d.ts': 'export declare class Component<T> {}',
    'src/entity.ts': 'export class Entity<T> {}',
    'src/user.ts': `import { Entity } from './entity.js'; import { Component } from 'ui';
      export class User extends Entity<number> {}
      export class Card extends Component<{ user: User }> {}`,
  });
  const generator = project.generator();
  const parse = vi.spyOn(generator.project.files, 'parseDeclarations');
  generator.analyze();
  const parsed = parse.mock.calls.map(([file]) => file);
  expect(parsed).toContain(project.path('src/entity.ts'));
  expect(parsed.filter((file) => /user\.ts|\/ui\//.test(file))).toEqual([]);
});
