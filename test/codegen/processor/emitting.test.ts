import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printCode } from '../../../codegen/generate/emit/print-code.js';
import { code, lazy, testProcessor } from '../../../codegen/entries/processor/index.js';
import { COMMAND, command, commands, problemsOf, USES_COMMAND } from '../support/processors.js';

const A = { 'src/a.ts': command('A') };

/** The file that `content` becomes, without its header. */
function emitted(content, files: Record<string, string> = A) {
  const processor = commands({ emit: (found, context) => context.file('out.ts', content(found)) });
  const result = testProcessor(processor, { files: { ...COMMAND, ...files } });
  expect(result.diagnostics).toEqual([]);
  return result.files['src/out.ts']!.replace(/^.*\n\n/, '');
}

describe('code', () => {
  test('keeps any data as data', () => {
    const nasty = fc.constantFrom("'", '"', '`', '${x}', '\n', '\\', '\u2028', '*/', '__proto__');
    const text = fc.oneof(
      nasty,
      fc.string({ unit: fc.oneof(nasty, fc.string({ unit: 'binary' })) }),
    );
    const data = fc.anything({
      key: text,
      values: [text, fc.integer(), fc.bigInt(), fc.boolean()],
    });
    const isKept = (value) => {
      const printed = printCode(code`\n  (\n    ${value}\n  )\n`, () => expect.unreachable());
      expect((0, eval)(printed)).toEqual(value);
    };
    fc.assert(fc.property(data, isKept), { seed: 12, numRuns: 300 });
    const printed = printCode(code`(${JSON.parse('{"__proto__":{"a":1}}')})`, String);
    expect(Object.keys((0, eval)(printed))).toEqual(['__proto__']);
  });

  test("imports references under names that clash with nothing, in the project's own way", () => {
    const files = {
      'src/a.ts': command('Same'),
      'src/b.ts': command('Same'),
      'src/user-card.ts': `${USES_COMMAND} @Command(Date) export default class { run() {} }`,
    };
    const content = ([a, b, card]) => code`
      const Same = ${code.import('node:path', 'join')}, base = ${code.import('./src/command.ts', 'Command')};
      export const all: [${code.type(a.type)}?] = ${[b.type, card.type, card.name]};
      export const later = ${lazy(card.type)};
    `;
    expect(emitted(content, files)).toMatchInlineSnapshot(`
      "import { join } from 'node:path';
      import type { Same as Same2 } from './a.js';
      import { Same as Same3 } from './b.js';
      import { Command } from './command.js';
      import UserCard from './user-card.js';

      const Same = join, base = Command;
      export const all: [Same2?] = [Same3, UserCard, Date];
      export const later = () => import('./user-card.js').then((module) => module.default);
      "
    `);
  });

  test('drops the margin of its template, and indents what it splices', () => {
    const member = (name) => code`
      ${code.identifier(name)}() {
        return ${{ name, long: 'x'.repeat(80) }};
      }
    `;
    const content = () => code`
      export class All {
        ${code.join(['a', '#b'].map(member), '\n\n')}
      }
    `;
    expect(emitted(content)).toMatchInlineSnapshot(`
      "export class All {
        a() {
          return {
            name: 'a',
            long: 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx',
          };
        }

        #b() {
          return {
            name: '#b',
            long: 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx',
          };
        }
      }
      "
    `);
  });

  test.each([
    [() => code`${new Map()}`, 'not an instance of Map'],
    [() => code`${() => 1}`, 'not a function'],
    [() => code('text' as any), 'code is a template tag'],
    [() => code.identifier('a = 1; b'), '"a = 1; b" cannot be a name in code'],
    [() => code.identifier('class'), 'cannot be a name'],
    [() => code.type(code`A`), 'code.type takes a reference'],
    [() => lazy('A' as any), 'lazy takes a reference, not a string'],
  ])('refuses what it cannot write: %#', (write, message) => expect(write).toThrow(message));
});

describe('emit', () => {
  test('runs when nothing is decorated', () => {
    expect(emitted((found) => code`export default ${found};`, {})).toBe('export default [];\n');
  });

  const file = (name) => (_found, context) => context.file(name, code``);
  const bind = code`() => {}`;
  test.each([
    [file('../../out.ts'), 'writes "../../out.ts", but its files go beside apollo.generated.ts'],
    [file('/tmp/out.ts'), 'writes "/tmp/out.ts", but its files go beside'],
    [file('out.json'), 'writes "out.json", which cannot be the name of a generated module'],
    [file('Apollo.generated.ts'), "which is a name of the generator's own"],
    [(_found, context) => context.file('a.ts', 'text'), 'file takes a name and code`…`'],
    [(_found, context) => context.file('out.ts', code`const = ${1};`), 'does not parse'],
    [(_found, context) => context.file('out.ts', code.import('./no.ts', 'x')), 'does not exist'],
    [(found, context) => found.forEach(() => context.extend(found[0].type, {})), 'extend takes'],
    [([{ name }], context) => context.extend(name, { bind }), 'not a class with one of its'],
    [([{ type }], context) => [1, 2].map(() => context.extend(type, { bind })), 'extends A twice'],
  ])('that misbehaves is a diagnostic with the name of its processor: %#', (emit, message) => {
    const problems = problemsOf(commands({ emit }), { 'src/a.ts': command('A', 'Date') });
    expect(problems).toEqual([expect.stringContaining('the processor "commands" ')]);
    expect(problems[0]).toContain(message);
  });

  test('cannot import what is not exported, nor reach a #private member from the central file', () => {
    const emit = ([{ type }], context) => {
      context.file('out.ts', code`export default ${lazy(type)};`);
      context.extend(type, { bind: code`(target) => target.${code.identifier('#x')}` });
    };
    const files = { 'src/a.ts': command('A').replace('export ', '') };
    expect(problemsOf(commands({ emit }), files)).toEqual([
      expect.stringMatching(/^src\/a.ts:3 unreachable-class: the generated file cannot import A;/),
      expect.stringMatching(/^src\/a.ts:3 unreachable-class: the processor "commands" cannot/),
      expect.stringMatching(/^src\/a.ts:3 unreachable-method: the generated file cannot reach #x/),
    ]);
  });
});
