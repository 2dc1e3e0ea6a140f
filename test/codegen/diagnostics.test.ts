import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../codegen/shared/diagnostic.js';
import { IMPORT, OUTPUT, subscriber, TestProject } from './support/project.js';

const problemsIn = (source: string, inline = false) =>
  new TestProject({ 'src/shop.ts': source }).problems({ inline });

describe('a misused decorator', () => {
  const NOT_CONSTANT =
    'error tag-not-constant: the tag is not known at build time; use a string literal, a const or an enum member';
  test.each([
    [
      "@Receive('a') static on() {}",
      '3:1 - error static-member: on is static, and only instances can be bound; remove "static"',
    ],
    [
      "@Receive('a') on = () => {};",
      '3:1 - error not-a-method: @Receive is on a field; put it on a method with a body',
    ],
    [
      "@Receive('a') set on(n: number) {}",
      '3:1 - error not-a-method: @Receive is on an accessor; put it on a method with a body',
    ],
    [
      "@Respond('a') accessor on = 1;",
      '3:1 - error not-a-method: @Respond is on an accessor; put it on a method with a body',
    ],
    [
      "on(@Receive('a') n: number) {}",
      '3:4 - error not-a-method: @Receive is on a parameter; put it on a method with a body',
    ],
    [
      '@Receive on() {}',
      '3:1 - error decorator-not-called: @Receive is not called; write @Receive(…)',
    ],
    [
      "@Receive('a')\non(a: 1, b: 2, c: 3) {}",
      '4:16 - error too-many-parameters: on has 3 parameters; take nothing, (data) or (data, event)',
    ],
    [
      "@Receive('a') on(...all: unknown[]) {}",
      '3:18 - error too-many-parameters: on has a rest parameter; take nothing, (data) or (data, event)',
    ],
    ['@Receive(changing) on() {}', `3:10 - ${NOT_CONSTANT}`],
    ["@Receive(['a', String(1)]) on() {}", `3:16 - ${NOT_CONSTANT}`],
    ['@Receive(list) on() {}', `3:10 - ${NOT_CONSTANT}`],
    ['@Receive(loop) on() {}', `3:10 - ${NOT_CONSTANT}`],
    ["@Receive(changing as 'a') on() {}", `3:10 - ${NOT_CONSTANT}`],
    ['@Respond(`a.${changing}`) on() {}', `3:10 - ${NOT_CONSTANT}`],
    [
      "@Receive('') on() {}",
      '3:10 - error empty-tag: the tag is empty; give it at least one character',
    ],
    [
      '@Receive([]) on() {}',
      '3:10 - error empty-tag: the list of tags is empty; name at least one',
    ],
    ['@Receive(7) on() {}', '3:10 - error invalid-tag: this is not a tag; use a string or a class'],
    ["@Respond(['a']) on() {}", '3:10 - error invalid-tag: this is not a tag; use one string'],
    [
      '@Receive() on(n: number) {}',
      "3:1 - error missing-tag: @Receive has no tag, and the method's parameter is not of a class; name a tag",
    ],
    [
      '@Respond() on() {}',
      '3:1 - error missing-tag: @Respond has no tag; name the request that it answers',
    ],
    [
      "@Receive({ tag: 'a', thread: 'io' }) on() {}",
      '3:30 - error unknown-option: @Receive has no option "thread"; use one of tag, type, observeOn, subscribeOn, priority, take, backpressure, isolated, mismatch, filter, detached, durable',
    ],
    [
      "@Receive('a', 'stuck') on() {}",
      `3:15 - error invalid-option: "type" has a wrong value; use one of 'normal', 'sticky', 'sticky-remove'`,
    ],
    [
      "@Receive({ tag: 'a', take: 0 }) on() {}",
      '3:28 - error invalid-option: "take" has a wrong value; use a positive integer',
    ],
    [
      "@Receive({ tag: 'a', priority: Math.random() }) on() {}",
      '3:32 - error option-not-constant: "priority" is not known at build time; use a literal or a const',
    ],
    [
      "@Receive({ tag: 'a' }, 'sticky') on() {}",
      '3:24 - error too-many-arguments: @Receive has an argument too many; pass (tag, options), (tag, type, observeOn) or one object of options',
    ],
    [
      "@Receive('a', {}, 'io') on() {}",
      '3:19 - error too-many-arguments: @Receive has an argument too many; pass (tag, options), (tag, type, observeOn) or one object of options',
    ],
    [
      "@Receive('a', { tag: 'b' }) on() {}",
      '3:22 - error invalid-option: the first argument names the tags; remove "tag"',
    ],
    [
      "@Receive('a', JSON.parse('')) on() {}",
      '3:15 - error option-not-constant: the type or options are not known at build time; use a literal or a const',
    ],
    [
      "@Receive('a', { filter: () => true }) on() {}",
      '3:25 - error option-not-constant: "filter" is not known at build time; use a literal or a const',
    ],
    [
      "@Receive('a', { detached: 1 }) on() {}",
      '3:27 - error invalid-option: "detached" has a wrong value; use true or false',
    ],
    [
      "@Receive('a', { durable: true }) on() {}",
      '3:26 - error invalid-option: "durable" has a wrong value; use a name',
    ],
    [
      "@Receive('a', { durable: '' }) on() {}",
      '3:26 - error invalid-option: "durable" has a wrong value; use a name',
    ],
    [
      "@Respond('a') one() {}\n@Respond('a') two() {}",
      '4:1 - error duplicate-responder: one already answers "a"; keep one responder for the tag',
    ],
    [
      "@Receive('a') [Symbol.iterator]() {}",
      "3:15 - error unreachable-method: the method's name is a symbol or is not known at build time; give it a plain name",
    ],
    [
      "@Receive('a') on(user: Missing) {}",
      '3:24 - warning unresolved-type: the type cannot be resolved, so the method gets every payload; check its import',
    ],
    [
      "@Receive('a') on() { const = 1; }",
      '3:28 - error syntax-error: Variable declaration expected; mend the syntax',
    ],
  ])('%s', (member, expected) => {
    const before =
      "let changing = 'a'; const list = ['a', changing]; const loop: string = loop + 'a';";
    expect(problemsIn(subscriber(member, before))).toEqual([`src/shop.ts:${expected}`]);
  });

  test.each(['Receive', 'Receive as On'])(
    'imported as %s from a package that is not installed',
    (imported) => {
      const name = imported.split(' ').pop();
      const project = new TestProject({
        'src/shop.ts': `import { ${imported} } from 'apollo-rxbus';\nexport class Shop { @${name}('a') on() {} }`,
      });
      fs.unlinkSync(project.path('../node_modules/apollo-rxbus'));
      expect(project.problems()).toEqual([
        `src/shop.ts:2:21 - error unresolved-decorator: @${name} cannot be resolved; import it, and check that apollo-rxbus is installed`,
      ]);
    },
  );
});

describe('what only inline output reaches', () => {
  const EXPORT = 'export it from the top level of its module, or use the bundler plugin';
  test.each([
    [
      "class Shop { @Receive('a') on() {} }",
      `2:7 - error unreachable-class: the generated file cannot import Shop; ${EXPORT}`,
    ],
    [
      "class Shop { @Receive('a') on() {} } export type { Shop };",
      `2:7 - error unreachable-class: the generated file cannot import Shop; ${EXPORT}`,
    ],
    [
      "export function mix(Base: any) { return class extends Base { @Receive('a') on() {} }; }",
      `2:41 - error unreachable-class: the generated file cannot import this class; ${EXPORT}`,
    ],
    [
      "export class Shop { @Receive('a') #on() {} }",
      '2:21 - error unreachable-method: the generated file cannot call #on; make it "private" without the #, or use the bundler plugin',
    ],
    [
      "class Item {} export class Shop { @Receive('a') on(item: Item) {} }",
      '2:35 - error unreachable-payload: generated code cannot import Item, which on receives; export that class',
    ],
  ])('%s', (source, expected) => {
    expect(problemsIn(`${IMPORT}\n${source}`)).toEqual([`src/shop.ts:${expected}`]);
    expect(problemsIn(`${IMPORT}\n${source}`, true)).toEqual([]);
  });

  test('but not a class that another module keeps to itself', () => {
    const project = new TestProject({
      'src/item.ts': 'class Item {} export type Thing = Item;',
      'src/shop.ts': subscriber(
        '@Receive() on(thing: Thing) {}',
        "import type { Thing } from './item.js';",
      ),
    });
    expect(project.problems({ inline: true })).toEqual([
      expect.stringContaining('3:1 - error unreachable-payload'),
    ]);
  });
});

describe('a tag declared by hand', () => {
  const problemsWith = (member: string) =>
    new TestProject({
      'src/types.ts': `export interface User { id: string } export class Admin { id = ''; level = 1 }`,
      'src/events.d.ts': `import type { User } from './types.js';
        declare module 'apollo-rxbus' {
          interface ApolloEvents { shown: User | number; [tag: \`row.\${string}\`]: number }
          interface ApolloRequests { total: (id: string) => number }
        }`,
      'src/shop.ts': subscriber(member, "import type { Admin, User } from './types.js';"),
    }).problems();

  test.each([
    [
      "@Receive('row.1') on(text: string) {}",
      'on takes string, but ApolloEvents declares number for "row.1"',
    ],
    [
      "@Receive('shown') on(text: string) {}",
      'on takes string, but ApolloEvents declares number | User for "shown"',
    ],
    [
      "@Receive('shown') on(user: { id: number }) {}",
      'on takes { id: number; }, but ApolloEvents declares number | User for "shown"',
    ],
    [
      "@Respond('total') on(id: 'a') { return 1; }",
      'on takes "a", but ApolloRequests declares string for "total"',
    ],
    [
      "@Respond('total') async on(id: string) { return id; }",
      'on returns string, but ApolloRequests declares number for "total"',
    ],
  ])('is contradicted by %s', (member, how) => {
    expect(problemsWith(member)).toEqual([
      `src/shop.ts:3:1 - error contradicts-declaration: ${how}; change one of them`,
    ]);
  });

  test('lets a handler take a part of the payloads, or more', () => {
    const members = [
      '',
      'a: unknown',
      'a: User',
      'a: 1',
      'a: Admin',
      'a: User & { age: number }',
      'a?: number | string',
      'a: object',
    ];
    const receivers = members.map((parameter, at) => `@Receive('shown') m${at}(${parameter}) {}`);
    expect(
      problemsWith(
        `${receivers.join('\n')} @Respond('total') async total(id?: string) { return 1; }`,
      ),
    ).toEqual([]);
  });
});

test('all problems come in one run, in order, and the old output stays', () => {
  const project = new TestProject({ 'src/a.ts': subscriber("@Receive('a') on() {}") });
  const before = project.generate();
  project.write({
    'src/a.ts': subscriber("@Receive('a') #on() {}\n@Receive('') two(a, b, c) {}"),
    'src/b.ts': subscriber("@Receive('a') static on() {}"),
  });
  expect(project.problems().map((line) => line!.split(':').slice(0, 3).join(':'))).toEqual([
    'src/a.ts:3:1 - error unreachable-method',
    'src/a.ts:4:10 - error empty-tag',
    'src/a.ts:4:24 - error too-many-parameters',
    'src/b.ts:3:1 - error static-member',
  ]);
  expect(project.read(OUTPUT)).toBe(before);
});

test('a diagnostic shows its source line, without control characters', () => {
  const location = { file: '/app/a.ts', line: 12, column: 4, sourceLine: '\tab@c\u001b[2J' };
  expect(formatDiagnostic({ severity: 'error', code: 'x', message: 'y', location }, '/app')).toBe(
    'a.ts:12:4 - error x: y\n  12 | \tab@c\uFFFD[2J\n     | \t  ^',
  );
});
