import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  CALLS,
  IMPORT,
  main,
  OUTPUT,
  subscriber,
  TestProject,
  tsconfig,
} from '../support/project.js';

const TAGS = 'export const TAG = `café\nau lait`;\n';
const SHOP = subscriber('@Receive(TAG)\non(n: number) {}', "import { TAG } from './tags.js';");
const SOURCES = { 'src/shop.ts': SHOP, 'src/tags.ts': TAGS };
const CLEAN = new TestProject(SOURCES).generate();
const CONFIG = JSON.stringify(tsconfig(), null, 2);

describe('gives the same output as a clean project', () => {
  test('which has the handler', () => {
    expect(CLEAN).toContain("tag: 'café\\nau lait'");
  });

  test.each<[string, (text: string) => string | Buffer]>([
    ['a byte-order mark', (text) => `\uFEFF${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le')],
    [
      'Latin-1 in a comment',
      (text) => Buffer.concat([Buffer.from('// é\n', 'latin1'), Buffer.from(text)]),
    ],
  ])('with %s', (_, save) => {
    const files = Object.entries({ ...SOURCES, 'tsconfig.json': CONFIG });
    const project = new TestProject(
      Object.fromEntries(files.map(([file, text]) => [file, save(text)])),
    );
    expect(project.generate()).toBe(CLEAN);
  });

  const solution = (...paths: string[]) => ({
    files: [],
    references: paths.map((path) => ({ path })),
  });
  test.each<[string, Record<string, string | object>]>([
    [
      'comments and trailing commas',
      { 'tsconfig.json': '// ours\n{ "compilerOptions": { "module": "nodenext", /* so */ }, }' },
    ],
    [
      'options of another TypeScript version',
      {
        'tsconfig.json': tsconfig({
          target: 'es2099',
          importsNotUsedAsValues: 'error',
          novelty: true,
        }),
      },
    ],
    [
      'no strict mode',
      { 'tsconfig.json': tsconfig({ strict: false, experimentalDecorators: true }) },
    ],
    [
      'extends',
      {
        'tsconfig.json': { extends: ['@company/config/base.json', '../shared'] },
        'node_modules/@company/config/base.json': tsconfig({}, {}),
        '../shared.json': { include: ['${configDir}/src'] },
      },
    ],
    [
      'paths',
      {
        'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
        'src/shop.ts': SHOP.replace('./tags.js', '@/tags.js'),
      },
    ],
    [
      'references, as Vite has them',
      {
        'tsconfig.json': solution('./tsconfig.node.json', './tsconfig.app.json'),
        'tsconfig.node.json': tsconfig({}, { include: ['vite.config.ts'] }),
        'tsconfig.app.json': tsconfig(),
        'vite.config.ts': 'export default {};',
      },
    ],
    [
      'references and only an entry file, as Angular has them',
      {
        'tsconfig.json': solution('./tsconfig.spec.json', './tsconfig.app.json'),
        'tsconfig.app.json': tsconfig({}, { files: ['src/main.ts'] }),
        'tsconfig.spec.json': tsconfig({}, { include: ['src/**/*.spec.ts'] }),
        'src/main.ts': "void import('./shop.js');\n// import './shop.spec.js';",
        'src/shop.spec.ts': subscriber("@Receive('test') on() {}"),
      },
    ],
    [
      'errors in unrelated code',
      {
        'src/wrong.ts': "import { a } from 'missing'; export const n: number = a + '';",
        'src/broken.ts': 'export function ( {',
      },
    ],
    [
      'a stale and broken generated file',
      { [OUTPUT]: CLEAN.replace('./shop', './gone').slice(0, -200) },
    ],
    [
      'decorators in comments and strings',
      { 'src/notes.ts': "/**\n * @Receive('a')\n */\nexport const a = ` @Receive('b') `;" },
    ],
  ])('with %s', (_, files) => {
    expect(new TestProject({ ...SOURCES, ...files }).generate()).toBe(CLEAN);
  });

  test('in a folder with spaces, brackets and accents', () => {
    expect(new TestProject(SOURCES, 'mön [app] (1)').generate({ include: ['src/*.ts'] })).toBe(
      CLEAN,
    );
  });

  test('inside a node_modules, as when a Git dependency is built', () => {
    expect(new TestProject(SOURCES, 'node_modules/app').generate()).toBe(CLEAN);
  });

  test('from a subfolder, through a link, and by --project', () => {
    const project = new TestProject(SOURCES);
    project.link('../link', '.');
    expect(project.generate({ cwd: project.path('src') })).toBe(CLEAN);
    expect(project.generate({ cwd: project.path('../link') })).toBe(CLEAN);
    expect(project.generate({ cwd: project.path('..'), project: 'link' })).toBe(CLEAN);
  });
});

test('.tsx, .mts and .cts files and odd names run under Node', () => {
  const module = (name: string, exported = `export class ${name}`) =>
    `import { Receive } from 'apollo-rxbus';
    ${exported} { @Receive('go') on(calls: unknown[]) { calls.push('${name}'); } }`;
  const project = new TestProject({
    ...CALLS,
    'tsconfig.json': tsconfig({ jsx: 'react', outDir: 'out', rootDir: 'src' }),
    "src/l'été 1/view.tsx": module('View'),
    'src/a.mts': module('A'),
    'src/b.cts': module('B'),
    'src/c.cts': module('C', 'export default class C'),
    'src/d.cts': `${module('D', 'class D')} export = D;`,
    'src/main.ts': main(
      `import { View } from "./l'été 1/view.js"; import { A } from './a.mjs';
      import { B } from './b.cjs'; import c from './c.cjs'; import D from './d.cjs';`,
      "for (const type of [View, A, B, c.default, D]) bus.bind(new type()); bus.send('go', calls);",
    ),
  });
  project.generate();
  expect(project.compile('typescript-7', [])).toBe('');
  expect(project.runBuilt('out/main.js')).toEqual(['View', 'A', 'B', 'C', 'D']);
});

test('`export =` works in CommonJS without esModuleInterop', () => {
  const project = new TestProject({
    ...CALLS,
    'package.json': { name: 'app' },
    'tsconfig.json': tsconfig({ module: 'commonjs', outDir: 'out' }),
    'src/sold.ts':
      'class Sold { n = 1 } namespace Sold { export class Out { m = 1 } } export = Sold;',
    'src/shop.ts': `${IMPORT} import Sold = require('./sold'); import { calls } from './calls';
      class Shop { @Receive() on(it: Sold | Sold.Out) { calls.push(it); } } export = Shop;`,
    'src/main.ts': main(
      "import Shop = require('./shop'); import Sold = require('./sold');",
      'bus.bind(new Shop()); bus.post(new Sold()); bus.post(new Sold.Out());',
    ),
  });
  project.generate();
  expect(project.compile('typescript-5', [])).toBe('');
  expect(project.runBuilt('out/main.js')).toEqual([{ n: 1 }, { m: 1 }]);
});

describe('another package', () => {
  const library = (exports: string) => ({
    '../lib/package.json': { name: 'lib', type: 'module', exports },
    '../lib/tsconfig.json': tsconfig({ declaration: true, rootDir: 'src', outDir: 'dist' }),
    '../lib/src/index.ts':
      "export { Base as Widget } from './base.js'; export * from './saved.js';",
    '../lib/src/saved.ts': 'export class Saved { constructor(readonly calls: unknown[]) {} }',
    '../lib/src/base.ts': `${IMPORT} import type { Saved } from './saved.js';
      export class Base { @Receive('saved') private base(saved: Saved) { saved.calls.push('base'); } }`,
    ...CALLS,
    'src/shop.ts': `${IMPORT} import { Widget, type Saved } from 'lib';
      export class Shop extends Widget { @Receive() on(saved: Saved) { saved.calls.push('shop'); } }`,
  });
  const mainWith = (imports: string, setup: string) =>
    main(
      `import { Shop } from './shop.js'; import { Saved } from 'lib'; ${imports}`,
      `${setup} bus.bind(new Shop()); bus.send('saved', new Saved(calls)); bus.post(new Saved(calls));
      // @ts-expect-error
      bus.send('saved', 1);`,
    );

  test('that is linked as source is in our binder, under its own name', () => {
    const project = new TestProject({
      ...library('./src/index.ts'),
      'src/main.ts': mainWith('', ''),
    });
    project.link('node_modules/lib', '../lib');
    expect(project.generate()).toContain("import { Saved, Widget } from 'lib';");
    expect(project.compile('typescript-7')).toBe('');
    expect(project.run()).toEqual(['base', 'shop']);
  });

  test('keeps its own meaning of a name that we import too', () => {
    const manifest = { type: 'module', imports: { '#saved': './src/saved.ts' } };
    const files = library('./src/index.ts');
    const project = new TestProject({
      ...files,
      'package.json': { name: 'app', ...manifest },
      'src/saved.ts': 'export class Saved {}',
      '../lib/package.json': { ...files['../lib/package.json'], ...manifest },
      '../lib/src/base.ts': files['../lib/src/base.ts'].replace('./saved.js', '#saved'),
      '../lib/src/index.ts': "export { Base as Widget } from './base.js';",
      'src/shop.ts': "export { Widget } from 'lib';",
      'src/main.ts': main(
        "import { Widget } from './shop.js'; import { Saved } from '../../lib/src/saved.js';",
        "bus.bind(new Widget()); bus.send('saved', new Saved(calls));",
      ),
    });
    project.link('node_modules/lib', '../lib');
    project.generate();
    expect(project.run()).toEqual(['base']);
  });

  test('that is referenced is read from its source, unless its build is up to date', () => {
    const files = library('./dist/index.js');
    files['../lib/src/index.ts'] += `export * from './tags.js';
      export { SubscriberBinderImpl as LibBinder } from './apollo.generated.js';`;
    const tags = (tag: string) => ({
      '../lib/src/tags.ts': `export const Tags = { paid: '${tag}' } as const;`,
    });
    const project = new TestProject({
      ...files,
      ...tags('paid'),
      '../lib/tsconfig.json': tsconfig({ composite: true, rootDir: 'src', outDir: 'dist' }),
      'tsconfig.json': tsconfig(
        { rootDir: 'src', outDir: 'dist' },
        { include: ['src'], references: [{ path: '../lib' }] },
      ),
      'src/till.ts': subscriber(
        '@Receive(Tags.paid) pay(saved: Saved) {}',
        "import { Tags, type Saved } from 'lib';",
        'Till',
      ),
      'src/main.ts': mainWith(
        "import { LibBinder } from 'lib';",
        'bus.init(LibBinder.instance());',
      ),
    });
    project.link('node_modules/lib', '../lib');
    const unbuilt = project.generate();
    expect(unbuilt).toMatch(/tag: 'paid'[^]*instanceof Saved/);
    project.generate({ project: '../lib' });
    expect(project.compile('typescript-7', ['-b'])).toBe('');
    expect([project.generate(), project.run()]).toEqual([unbuilt, ['base', 'shop']]);

    project.write(tags('settled'));
    expect(project.generate()).toContain("tag: 'settled'");
  });

  test('that is compiled brings its own binder and types', () => {
    const files = library('./dist/index.js');
    files['../lib/src/index.ts'] +=
      "export { SubscriberBinderImpl as LibBinder } from './apollo.generated.js';";
    const project = new TestProject({
      ...files,
      'src/main.ts': mainWith(
        "import { LibBinder } from 'lib';",
        'bus.init(LibBinder.instance());',
      ),
    });
    project.link('node_modules/lib', '../lib');
    project.generate({ project: '../lib' });
    expect(project.compile('typescript-7', ['-p', '../lib'])).toBe('');
    expect(project.generate()).not.toContain('Widget');
    expect(project.compile('typescript-7')).toBe('');
    expect(project.run()).toEqual(['base', 'shop']);
  });
});

test('global types come from @types packages and from declaration files', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({ types: undefined, lib: ['es2022'] }),
    'src/globals.d.ts': "interface Ping { kind: import('./kinds.js').Kind }",
    'src/kinds.ts': "export type Kind = 'ping';",
    'src/shop.ts': subscriber(
      "@Receive('a') a(bytes: Buffer) {} @Receive('b') b(ping: Ping) {} @Receive('c') c(url: URLSearchParams | Readable) {}",
      "import type { URLSearchParams } from 'node:url'; import type { Readable } from 'node:stream';",
    ),
  });
  project.linkInstalled('@types/node');
  const output = project.generate();
  expect(output).toContain('data instanceof Buffer');
  expect(output).toContain("data.kind === 'ping'");
  expect(output).toContain('data instanceof URLSearchParams');
  expect(output).toContain('data instanceof Readable');
});

test("a timer is Node's where Node's types are there beside the DOM's", () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({ types: ['node'], lib: ['es2022', 'dom'] }),
    'src/shop.ts': subscriber("@Receive('a') on(timer: ReturnType<typeof setTimeout>) {}"),
  });
  project.linkInstalled('@types/node');
  expect(project.generate()).toContain("'unref' in data");
});

test('in JavaScript, a type in JSDoc filters, or gets a warning', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({ allowJs: true }),
    'src/sold.js': 'export class Sold {}',
    'src/bought.js': 'export class Bought {}',
    'src/shop.js': subscriber(
      `/** @param {Sold} it */ @Receive('a') sold(it) {}
      /** @param {import('./bought.js').Bought} it */ @Receive('a') bought(it) {}
      /** @param {Missing} it */ @Receive('a') missing(it) {}`,
      "import { Sold } from './sold.js';",
    ),
  });
  expect(project.problems()).toEqual([
    expect.stringMatching(/^src\/shop.js:5:19 - warning unresolved-type/),
  ]);
  expect(project.read()).toMatch(/instanceof Sold[^]*instanceof Bought/);
});

test('--include gives each area a binder of its own', () => {
  const project = new TestProject({
    'src/home.ts': subscriber("@Receive('a') on() {}", '', 'Home'),
    'src/admin/users.ts': subscriber("@Receive('a') on() {}", '', 'Users'),
    'src/admin/users.test.ts': subscriber("@Receive('') on() {}"),
  });
  const classesIn = (output: string) => output.match(/(?<=add\()\w+/g);
  expect(
    classesIn(
      project.generate({ include: ['./src/admin', '!**/*.test.ts'], out: 'src/admin/binder.ts' }),
    ),
  ).toEqual(['Users']);
  expect(classesIn(project.generate({ include: ['!src/admin/**'] }))).toEqual(['Home']);
  expect(project.compile('typescript-7')).toBe('');
});

test('an --include that matches nothing gets a warning', () => {
  expect(new TestProject(SOURCES).problems({ include: ['src/*.ts', 'scr/**'] })).toEqual([
    `tsconfig.json - warning unmatched-include: "scr/**" matches none of the project's files; write it relative to the working directory`,
  ]);
});

test('without a src folder, the output goes where the sources are', () => {
  const project = new TestProject({
    'tsconfig.json': tsconfig({}, { include: ['lib'] }),
    'lib/shop.ts': subscriber("@Receive('a') on() {}"),
  });
  expect(project.generate()).toBe(project.read('lib/apollo.generated.ts'));
});

describe('gets one message, and the old output stays', () => {
  test.each<[string, Record<string, string | object>, string]>([
    [
      'a tsconfig that is not JSON',
      { 'tsconfig.json': '{\n  "include": ["src"\n' },
      "tsconfig.json:3:1 - error broken-tsconfig: ']' expected; mend the tsconfig",
    ],
    [
      'a tsconfig of the wrong shape',
      { 'tsconfig.json': '{ "include": "src" }' },
      "tsconfig.json:1:14 - error broken-tsconfig: Compiler option 'include' requires a value of type Array; mend the tsconfig",
    ],
    [
      'a missing base',
      { 'tsconfig.json': '{ "extends": "./gone" }' },
      "tsconfig.json:1:14 - error broken-tsconfig: File './gone' not found; mend the tsconfig",
    ],
    [
      'references to several packages',
      {
        'tsconfig.json': { files: [], references: [{ path: 'a' }, { path: 'b' }] },
        'a/tsconfig.json': {},
        'b/tsconfig.json': {},
      },
      'tsconfig.json - error ambiguous-project: this tsconfig only refers to other projects (a/tsconfig.json, b/tsconfig.json); choose one with --project',
    ],
    [
      'a syntax error that hides the decorator',
      { 'src/shop.ts': SHOP.replace('export class', '/* export class') },
      "src/shop.ts:6:1 - error syntax-error: '*/' expected; mend the syntax",
    ],
    [
      'a syntax error in a constant',
      { 'src/tags.ts': "export const TAG = 'caf" },
      'src/tags.ts:1:24 - error syntax-error: Unterminated string literal; mend the syntax',
    ],
    [
      'a tag in Latin-1',
      { 'src/tags.ts': Buffer.from(TAGS, 'latin1') },
      'src/tags.ts:1:24 - error encoding: the file is not valid UTF-8, so this text would be garbled; save it as UTF-8',
    ],
    [
      'a name in Latin-1',
      { 'src/shop.ts': Buffer.from(SHOP.replace('on(', 'oné('), 'latin1') },
      'src/shop.ts:4:3 - error encoding: the file is not valid UTF-8, so this text would be garbled; save it as UTF-8',
    ],
    [
      'UTF-32',
      { 'src/shop.ts': Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]) },
      'src/shop.ts - error encoding: the file is in UTF-32, which TypeScript cannot read; save it as UTF-8',
    ],
  ])('for %s', (_, files, expected) => {
    const project = new TestProject({ ...SOURCES, [OUTPUT]: CLEAN, ...files });
    expect(project.problems()).toEqual([expected]);
    expect(project.read()).toBe(CLEAN);
  });

  test('for a misspelt module system, which would change the imports', () => {
    expect(
      new TestProject({ ...SOURCES, 'tsconfig.json': tsconfig({ module: 'nodenxt' }) }).problems(),
    ).toEqual([
      expect.stringContaining("error broken-tsconfig: Argument for '--module' option must be"),
    ]);
  });

  test('for a missing tsconfig', () => {
    const project = new TestProject(SOURCES);
    expect(project.problems({ project: 'other.json' })).toEqual([
      'other.json - error no-tsconfig: this tsconfig does not exist; check the path, or name another with --project',
    ]);
    project.remove('tsconfig.json');
    expect(project.problems()).toEqual([
      'tsconfig.json - error no-tsconfig: there is no tsconfig.json here or in a folder above; name one with --project',
    ]);
  });

  test('for an output that cannot be written', () => {
    expect(new TestProject(SOURCES).problems({ out: 'src/tags.ts/binder.ts' })).toEqual([
      expect.stringMatching(
        /^src\/tags.ts\/binder.ts - error unwritable-output: the file cannot be written \(E\w+\); check/,
      ),
    ]);
  });

  test("for an output that is the user's own file", () => {
    const project = new TestProject(SOURCES);
    expect(project.problems({ out: 'src/tags.ts' })).toEqual([
      'src/tags.ts - error foreign-output: the generator did not write this file, so it is left alone; choose another --out, or move it away',
    ]);
    expect(project.read('src/tags.ts')).toBe(TAGS);
    expect(fs.readdirSync(project.path('src'))).toEqual(['shop.ts', 'tags.ts']);
  });
});
