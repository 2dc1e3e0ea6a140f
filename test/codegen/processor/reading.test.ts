import { describe, expect, test } from 'vitest';
import { code, Reference, testProcessor } from '../../../codegen/entries/processor/index.js';
import { COMMAND, command, commands, problemsOf, USES_COMMAND } from '../support/processors.js';

const EVERYWHERE = [
  { from: './src/command.ts', name: 'Command', on: ['class', 'method', 'field'] },
];

/** What `read` returns for each use in these files, as `emit` gets it. */
function readAll(files: Record<string, string>, read, decorators = EVERYWHERE) {
  let results: any[] = [];
  const processor = commands({ decorators, read, emit: (found) => void (results = found) });
  expect(problemsOf(processor, files)).toEqual([]);
  return results;
}

const nameOf = ({ node }) => node.getName();

describe('a decorator', () => {
  test('is known through any alias, and its uses come by file and position', () => {
    const files = {
      'src/index.ts': "export { Command as Action } from './command.js';",
      'src/b.ts': `import * as all from './command.js'; import { Action } from './index.js';
        const Held = all.Command; const { Command: Taken } = all; const Called = Action('x');
        @Action() class B1 { @all.Command() b2() {} @Held() accessor b3 = 1; @Taken() #b4 = 1 }
        export function make() { return @Called class B5 {} }`,
      'src/a.ts': `${USES_COMMAND} @Command export default class A {}`,
    };
    expect(readAll(files, nameOf)).toEqual(['A', 'B1', 'b2', 'b3', '#b4', 'B5']);
  });

  test("is not another library's of the same name", () => {
    const files = {
      'node_modules/nest/index.d.ts': 'export declare function Command(...args: unknown[]): any;',
      'src/theirs.ts':
        "import { Command } from 'nest'; class Theirs { on(@Command() x: string) {} }",
      'src/local.ts': 'declare const Command: () => any; @Command() export class Local {}',
      'src/ours.ts': command('Ours'),
    };
    expect(readAll(files, nameOf)).toEqual(['Ours']);
  });

  test('may come from a package, of which there may be two copies', () => {
    const declarations = 'export declare function Command(...args: unknown[]): any;';
    const files = {
      'node_modules/kit/index.d.ts': declarations,
      'node_modules/more/node_modules/kit/index.d.ts': declarations,
      'node_modules/more/index.d.ts': "export * from 'kit';",
      'src/a.ts': "import { Command } from 'kit'; @Command() class A {}",
      'src/b.ts': "import { Command as Verb } from 'more'; @Verb() class B {}",
    };
    const decorators = [{ from: 'kit', name: 'Command', on: ['class'] }];
    expect(readAll(files, nameOf, decorators)).toEqual(['A', 'B']);
  });

  test('may be a function whose call gives a variable its value', () => {
    const files = {
      'src/index.ts': "export { Command as make } from './command.js';",
      'src/a.ts': "import { make } from './index.js'; export const a = make('x'), b = 1;",
    };
    const decorators = [{ from: './src/command', name: 'Command', on: ['variable'] }];
    const read = ({ node, args }) => [node.getName(), ...args];
    expect(readAll(files, read, decorators)).toEqual([['a', 'x']]);
    const inside = { 'src/a.ts': `${USES_COMMAND} export function f() { const a = Command(); }` };
    expect(problemsOf(commands({ decorators }), inside)).toEqual([
      expect.stringMatching(/^src\/a.ts:1 misplaced-decorator: Command is not followed here/),
    ]);
  });

  test('is an error in another place, and where its import is broken', () => {
    const files = {
      'src/a.ts': `${USES_COMMAND} export class A {
        @Command() run(
          @Command() x: string) {}
        @Command() get size() { return 1 } }`,
      'src/b.ts': "import { Command } from './moved.js'; @Command() export class B {}",
      'src/c.ts': `${USES_COMMAND} @Command() export class C { run() { if } }`,
    };
    const misplaced = 'misplaced-decorator: @Command cannot stand here; put it on a class';
    expect(problemsOf(commands(), files)).toEqual([
      `src/a.ts:2 ${misplaced}`,
      `src/a.ts:3 ${misplaced}`,
      `src/a.ts:4 ${misplaced}`,
      expect.stringMatching(/^src\/b.ts:1 unresolved-decorator: Command cannot be resolved/),
      expect.stringMatching(/^src\/c.ts:1 syntax-error/),
    ]);
  });

  test("is an error behind a function of the user's", () => {
    const files = {
      'src/verbs.ts': `${USES_COMMAND} const inner = (name: string) => Command(name);
        export function Verb(name: string): (...all: any[]) => void { return inner(name); }
        export const Other = (_of: unknown) => (..._all: any[]) => {};`,
      'src/a.ts': "import { Verb } from './verbs.js'; @Verb('a') export class A {}",
      'src/b.ts': `${USES_COMMAND} import { Other } from './verbs.js'; @Other(Command) class B {}`,
    };
    expect(problemsOf(commands(), files)).toEqual([
      expect.stringMatching(/^src\/a.ts:1 unreadable-wrapper: this decorator calls Command/),
    ]);
  });

  test.each([
    ['./src/command.ts', 'Comand', "asks for Comand, but './src/command.ts' exports no such value"],
    ['./src/comand.ts', 'Command', "asks for Command, but './src/comand.ts' is missing"],
    ['src/command.ts', 'Command', 'or a path that starts with ./'],
  ])('that does not exist is one error, with or without uses: %s, %s', (from, name, message) => {
    const processor = commands({ decorators: [{ from, name, on: ['class'] }] });
    expect(problemsOf(processor, {})).toEqual([expect.stringContaining(message)]);
  });
});

describe('read', () => {
  test('gets nodes with working types, bodies and comments', () => {
    const files = {
      'src/base.ts': 'export type Id = string | null; export class Base { help() { return 7; } }',
      'src/globals.d.ts': 'interface Shop { open: boolean }',
      'src/a.ts': `${USES_COMMAND} import { Base, type Id } from './base.js';
        /** Says hello. */ @Command()
        export class A extends Base { run(n: number, id: Id, shop: Shop): void { this.help(); } }`,
    };
    const read = ({ node }) => {
      const [, id, shop] = node.getMethod('run').getParameters();
      return [
        node.getJsDocs()[0].getDescription(),
        node.getMethod('run').getBodyText(),
        node.getBaseClass().getMethod('help').getBodyText(),
        id.getType().isNullable(),
        shop.getType().getProperties()[0].getName(),
      ];
    };
    expect(readAll(files, read)).toEqual([
      ['Says hello.', 'this.help();', 'return 7;', true, 'open'],
    ]);
  });

  test('gets constants evaluated, and other exported values as references', () => {
    const files = {
      'src/values.ts': `export const NAME = 'n'; export enum Level { Low = 3 } export class User {}
        export const schema = { check() {} }; export default function parse() {}`,
      'src/a.ts': `${USES_COMMAND} import parse, { NAME, Level, User, schema } from './values.js';
        @Command(\`\${NAME}.x\`, ...[Level.Low, null], { of: [User], schema }, parse, Level, Date)
        export class A {}`,
    };
    const [args] = readAll(files, ({ args }) => args);
    const names = (_key, value) => (value instanceof Reference ? `&${value.name}` : value);
    expect(JSON.parse(JSON.stringify(args, names))).toEqual([
      ...['n.x', 3, null, { of: ['&User'], schema: '&schema' }],
      ...['&parse', '&Level', '&Date'],
    ]);
    expect(args[3].schema).toMatchObject({ file: 'src/values.ts', line: 2 });
  });

  test('is not called with an argument that is only known at run time', () => {
    const files = { 'src/a.ts': command('A', '{\nat: Math.random() }') };
    expect(problemsOf(commands({ read: () => expect.unreachable() }), files)).toEqual([
      expect.stringMatching(/^src\/a.ts:3 non-constant-argument: /),
    ]);
  });

  test('gives one object for all references to a declaration', () => {
    const files = {
      'src/a.ts': `${USES_COMMAND} export const A = @Command() class {};`,
      'src/b.ts': `${USES_COMMAND} import { A } from './a.js'; @Command(A) export class B {}`,
    };
    const [a, b] = readAll(files, ({ node, args }, context) => args[0] ?? context.reference(node));
    expect(a).toBe(b);
    expect(a.name).toBe('A');
  });

  test('reads files from the folder of the decorated one, and emit from the project', () => {
    const processor = commands({
      read: (_use, context) => [context.readFile('./a.txt'), context.readFile('./none.txt')],
      emit: (found, context) =>
        context.file('out.ts', code`export default ${[...found, context.readFile('top.txt')]};`),
    });
    const files = { ...COMMAND, 'src/a.ts': command('A'), 'src/a.txt': '1\r\n2', 'top.txt': '3' };
    expect(testProcessor(processor, { files }).files['src/out.ts']).toContain(
      "[['1\\n2', undefined], '3']",
    );
  });

  test("reports under the processor's name, and an error stops all writing", () => {
    const files = { ...COMMAND, 'src/a.ts': command('A', '1', ''), 'src/b.ts': command('B') };
    expect(testProcessor(commands(), { files })).toEqual({
      files: {},
      diagnostics: [
        {
          severity: 'error',
          code: 'commands',
          message: 'a command needs run(); add one',
          location: { file: 'src/a.ts', line: 3, column: 14, sourceLine: 'export class A {' },
        },
      ],
    });
    const warns = commands({ emit: (found, context) => context.warn(found[0].type, 'hm') });
    const result = testProcessor(warns, { files: { ...COMMAND, 'src/b.ts': command('B') } });
    expect(result.diagnostics).toMatchObject([{ severity: 'warning', location: { line: 3 } }]);
    expect(Object.keys(result.files)).toEqual(['src/apollo.generated.ts']);
  });

  const cycle: unknown[] = [];
  cycle.push(cycle);
  test.each([
    [({ node }) => ({ all: [node] }), 'it returned a ts-morph node at .all[0]; return plain data'],
    [({ node }) => node.getType(), 'it returned an instance of Type;'],
    [() => ({ run() {} }), 'it returned a function at .run;'],
    [() => cycle, 'it returned a cycle at [0];'],
    [() => Promise.reject(new Error('late')), 'it returned a promise; make it synchronous'],
    [({ node }) => void node.addMethod({ name: 'x' }), 'it changed a node'],
    [(_use, context) => context.error('here', 'x'), 'error and warn take a node or a reference'],
    [({ node }) => node.getMethodOrThrow('stop'), /Expected to find.*reading\.test\.ts:\d+\)$/],
  ])('that misbehaves is a diagnostic with the name of its processor: %#', (read, message) => {
    const problems = problemsOf(commands({ read }), { 'src/a.ts': command('A') });
    expect(problems).toEqual([
      expect.stringContaining(
        'src/a.ts:2 processor-failed: the processor "commands" failed in read',
      ),
    ]);
    expect(problems[0]).toMatch(message);
  });
});

test('testProcessor refuses what is no processor, and files that are no texts', () => {
  const files = {};
  expect(() => testProcessor(commands as any, { files })).toThrow('is a function; call it');
  expect(() => testProcessor(commands({ name: 'My Commands' }), { files })).toThrow('kebab case');
  expect(() => testProcessor(commands(), { files: { a: 1 } } as any)).toThrow('a text for each');
});
