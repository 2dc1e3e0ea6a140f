import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { formatDiagnostic } from '../../../codegen/shared/diagnostic.js';
import { COMMAND, command, config, USES_COMMAND } from '../../codegen/support/processors.js';
import { IMPORT, TestProject, tsconfig } from '../../codegen/support/project.js';

const COMMANDS = 'src/commands.generated.ts';

/** A generator that is kept running. `edit` writes files, or deletes those given as `null`. */
function start(files: Record<string, string>) {
  const project = new TestProject({
    // The smallest library, since each new generator parses it again.
    'tsconfig.json': tsconfig({ lib: ['es5'] }),
    ...COMMAND,
    ...config(),
    ...files,
  });
  const generator = project.generator();
  const edit = (changes: Record<string, string | null>) => {
    for (const [file, text] of Object.entries(changes)) {
      if (text === null) fs.rmSync(project.path(file), { force: true, recursive: true });
      else project.write({ [file]: text });
    }
    const reads: string[] = [];
    vi.stubGlobal('reads', reads);
    const matters = generator.update(Object.keys(changes));
    const { status, diagnostics } = generator.generate();
    vi.unstubAllGlobals();
    const problems = diagnostics.map((it) => formatDiagnostic(it, project.folder).split('\n')[0]);
    return { matters, reads, status, problems };
  };
  const has = (file: string) => fs.existsSync(project.path(file));
  return { project, generator, edit, has, first: edit({}) };
}

test('an edit reads only its own file again, and a deletion removes the entry, then the file', () => {
  const { project, edit, has, first } = start({
    'src/a.ts': command('A'),
    'src/b.ts': command('B'),
    'src/other.ts': 'export const other = 1;',
  });
  expect(first).toMatchObject({ reads: ['A', 'B'], problems: [] });
  expect(edit({ 'src/b.ts': command('B', "'new'") }).reads).toEqual(['B']);
  expect(project.read(COMMANDS)).toMatch(/'a'[^]*'new'/);
  expect(edit({ 'src/other.ts': 'export const other = 2;' }).reads).toEqual([]);
  expect(edit({ 'src/added.ts': 'export const added = 1;' }).reads).toEqual([]);
  expect(edit({ [COMMANDS]: project.read(COMMANDS) }).matters).toBe(false);
  expect(edit({ [COMMANDS]: null })).toMatchObject({ matters: true, status: 'written' });

  expect(edit({ 'src/a.ts': null }).reads).toEqual([]);
  expect(project.read(COMMANDS)).not.toContain("'a'");
  edit({ 'src/b.ts': 'export class B {}' });
  expect(has(COMMANDS)).toBe(false);
});

test('read runs again when a type, constant or template changes, or appears', () => {
  const read = `const type = node.getProperty('value').getType();
    const keys = type.getProperties().map((each) => each.getName());
    return { name: [...args, ...keys, context.readFile('./views/a.html')], type: context.reference(node) };`;
  const { project, edit } = start({
    ...config({ read }),
    'src/a.ts': `import { NAME } from './name.js'; import type { Value } from './value.js';
      ${command('A', 'NAME', 'value!: Value & Shared;')}`,
    'src/b.ts': command('B', '', 'value = {};'),
    'src/name.ts': "export const NAME = 'one';",
    'src/shared.d.ts': 'interface Shared {}',
  });
  const after = (changes) => [
    edit(changes).reads,
    /\[\[?(\[.*?\])/.exec(project.read(COMMANDS))![1],
  ];
  expect(after({ 'src/name.ts': "export const NAME = 'two';" })).toEqual([
    ['A'],
    "['two', undefined]",
  ]);
  expect(after({ 'src/value.ts': "export * from './deep.js';" })[0]).toEqual(['A']);
  expect(after({ 'src/deep.ts': 'export interface Value { id: 1 }' })).toEqual([
    ['A'],
    "['two', 'id', undefined]",
  ]);
  expect(after({ 'src/views/a.html': '<p>' })).toEqual([['A', 'B'], "['two', 'id', '<p>']"]);
  expect(after({ 'src/views/a.html': '<b>' })[1]).toBe("['two', 'id', '<b>']");
  expect(after({ 'src/shared.d.ts': 'interface Shared { at: 1 }' })[1]).toContain("'id', 'at'");
  expect(after({ 'src/views': null })[1]).toBe("['two', 'id', 'at', undefined]");
  expect(edit({ 'src/other.html': '' }).matters).toBe(false);
});

test('after random edits, a running generator agrees with a new one', () => {
  const typed = "import type { Value } from './value.js'; import { NAME } from './name.js';";
  const receiver = (name) => `${IMPORT} ${command(name, '1', "@Receive('a') on() {}")}`;
  const versions: Record<string, (string | null)[]> = {
    'src/a.ts': [command('A'), typed + command('A', 'NAME', 'value!: Value'), receiver('A'), null],
    'src/b.ts': [command('B'), `${USES_COMMAND} @Command() class B {}`, receiver('B'), null],
    'src/main.ts': ["import { A } from './a.js'; new A();", 'export {};'],
    'src/name.ts': ["export const NAME = 'x';", "export { NAME } from './value.js';"],
    'src/value.ts': ["export type Value = { a: 1 }; export const NAME = 'y';", null],
    'src/value.d.ts': ["export type Value = { b: 1 }; export const NAME: 'z';", null],
    'src/a.html': ['one', 'two', null],
  };
  const read = `const keys = node.getProperty('value')?.getType().getProperties().map((it) => it.getName());
    return { name: [args, keys, context.readFile('a.html')], type: context.reference(node) };`;
  const { project, edit } = start({
    ...config({ read }),
    'src/name.ts': versions['src/name.ts']![0]!,
  });
  const change = fc
    .constantFrom(...Object.keys(versions))
    .chain((file) => fc.tuple(fc.constant(file), fc.constantFrom(...versions[file]!)));
  const steps = fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), {
    seed: 3,
    numRuns: 24,
  });

  const statuses = steps.map((step) => {
    const { status, problems } = edit(Object.fromEntries(step));
    const clean = project.generator().generate({ write: false });
    expect(clean.status).toBe(status === 'failed' ? status : 'unchanged');
    expect(
      clean.diagnostics.map((it) => formatDiagnostic(it, project.folder).split('\n')[0]),
    ).toEqual(problems);
    return status;
  });
  expect(statuses).toContain('failed');
  expect(statuses.filter((status) => status === 'written').length).toBeGreaterThan(5);
});

describe('the files of processors', () => {
  test('are checked without writing, and removed by a later process', () => {
    const { project, has } = start({ 'src/a.ts': command('A') });
    project.remove('apollo-rxbus.config.ts');
    const { status, stderr } = project.cli('generate', '--check');
    expect([status, has(COMMANDS)]).toEqual([1, true]);
    expect(stderr).toContain(`${COMMANDS} - error stale-output: the file is no longer generated`);
    project.generate();
    expect(has(COMMANDS)).toBe(false);
  });

  test("never replace or remove a user's file, and then nothing is written", () => {
    const own = 'export const mine = 1;';
    const { project, edit, has, first } = start({ 'src/a.ts': command('A'), [COMMANDS]: own });
    expect(first.problems).toEqual([expect.stringContaining(`${COMMANDS} - error foreign-output`)]);
    expect(has('src/apollo.generated.ts')).toBe(false);
    expect(edit({ [COMMANDS]: null }).status).toBe('written');
    expect(edit({ [COMMANDS]: own, 'src/a.ts': null }).status).toBe('written');
    expect(project.read(COMMANDS)).toBe(own);
  });
});

describe('the config file', () => {
  const CONFIG = 'apollo-rxbus.config.ts';

  test('is loaded again when it or a file that it imports changes, comes or goes', () => {
    const { project, edit, has } = start({ 'src/a.ts': command('A') });
    const reading = (before) =>
      config({ before, read: 'return { name, type: context.reference(node) };' });
    expect(edit(reading("import { name } from './tools/name';")).problems).toEqual([
      expect.stringMatching(/broken-config: .* Cannot find module '.\/tools\/name'/),
    ]);
    edit({
      'tools/name.ts': "export { name } from './name.json';",
      'tools/name.json': '{ "name": "one" }',
    });
    expect(project.read(COMMANDS)).toContain("'one'");
    edit({ 'tools/name.json': '{ "name": "two" }' });
    expect(project.read(COMMANDS)).toContain("'two'");

    edit({ [CONFIG]: null });
    expect(has(COMMANDS)).toBe(false);
    const plain = config()[CONFIG].replace(' as any', '');
    for (const name of ['one', 'two']) {
      edit({ 'apollo-rxbus.config.mjs': plain.replace('args[0]', `'${name}'`) });
      expect(project.read(COMMANDS)).toContain(`'${name}'`);
    }
    expect(edit(config()).problems).toEqual([expect.stringContaining('keep one config file')]);
  });

  test('may be in UTF-16, and in a legacy code page only if no text of it would be garbled', () => {
    const { project } = start({ 'src/a.ts': command('A') });
    const text = config({ read: "return { name: 'café', type: context.reference(node) };" })[
      CONFIG
    ];
    project.write({ [CONFIG]: Buffer.from(`\uFEFF${text}`, 'utf16le') });
    project.generate();
    expect(project.read(COMMANDS)).toContain("'café'");
    project.write({ [CONFIG]: Buffer.from(text, 'latin1') });
    expect(project.problems()).toEqual([expect.stringMatching(/config.ts:9:\d+ - error encoding/)]);
    project.write({ [CONFIG]: Buffer.from(`// café${config()[CONFIG]}`, 'latin1') });
    expect(project.problems()).toEqual([]);
  });

  const valid = config()[CONFIG];
  test.each([
    ['export default {', /cannot be loaded: ParseError: Unexpected token/],
    ["\nthrow new Error('no');", /cannot be loaded: no \(at apollo-rxbus.config.ts:2\)$/],
    ['export default await Promise.resolve({});', /it cannot have a top-level await$/],
    ['export default [];', /the config has no processors; write export default/],
    ['export default { processors: [], plugins: [] };', /has no setting "plugins"/],
    [valid.replace('[commands]', '[() => commands]'), /is a function; call it$/],
    [
      valid.replace('[commands]', '[commands, { ...commands }]'),
      /two processors are named "commands"/,
    ],
    [valid.replace("['class']", "['classes']"), /"commands" must list its decorators/],
    [valid.replace("name: 'Command'", "name: 'Comand'"), /unknown-decorator: .* asks for Comand/],
    [
      valid.replace('[commands]', "[commands, { ...commands, name: 'more' }]"),
      /the processor "more" writes "commands.generated.ts", which "commands" has written already/,
    ],
  ])('with a fault gives one message, and leaves the output: %#', (text, message) => {
    const { first, has } = start({ 'src/a.ts': command('A'), [CONFIG]: text });
    expect(first.problems).toEqual([expect.stringMatching(/^apollo-rxbus.config.ts - error /)]);
    expect(first.problems[0]).toMatch(message);
    expect(has('src/apollo.generated.ts')).toBe(false);
  });
});
