import { beforeAll, describe, expect, test } from 'vitest';
import { CALLS, COMPILERS, main, STRICTEST, TestProject, tsconfig } from '../support/project.js';

const TYPES = `
  export interface User { id: string; nick?: string }
  export class Animal { legs = 4 }
  export class Cat extends Animal {}
  export class Box<T> { constructor(readonly item: T) {} }
  export class Sealed { static make() { return new Sealed(); } private constructor() {} }
  export const Expressed = class { n = 1 };
  export declare class Described { id: string }
  export interface Pet extends Animal { name: string }
  export enum Colour { Red = 'red', Blue = 'blue' }
  export enum Flag { Read = 1, Write = 2 }
  export enum Computed { Size = 'abc'.length }
  export const enum Inlined { On = 'on' }
  export type Id = string & { readonly __brand: 'Id' };
  export declare const brand: unique symbol;
  export type Checked = User & { [brand]: true; __brand: 'checked' };
  export type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number };
  export interface Money { cents: number }
  export const Money = { of: (cents: number): Money => ({ cents }) };
  export interface Names extends Array<string> { first?: string }
  export interface Comment { text: string }
  export interface Failure extends Error { code: number }
  export const defaults = { mode: 'fast' as const, retries: 1 };
  export function load() { return { rows: [1] }; }
`;

/** A parameter, payloads of its type (the compiler confirms that), and payloads to refuse. */
const CASES: [parameter: string, accepted: string[], refused: string[]][] = [
  ['data: string', ["''", "'a'"], ['1', 'undefined', 'null', "['a']"]],
  ['data: number', ['0', 'NaN'], ["'1'", '1n']],
  ['data: boolean', ['true', 'false'], ['0', 'undefined']],
  ['data: true', ['true'], ['false']],
  ['data: bigint', ['1n'], ['1']],
  ['data: symbol', ['Symbol()'], ["'a'"]],
  ["data: 'a' | -1 | null", ["'a'", '-1', 'null'], ["'b'", '1', 'undefined']],
  ['data: `id-${number}`', ["'id-1'"], ['1']],
  ['data?: string', ["'a'", 'undefined'], ['null', '1']],
  ['data = 5', ['1', 'undefined'], ["'a'"]],
  ['data: t.User | undefined = undefined', ["{ id: '1' }", 'undefined'], ['{}']],
  ['data: unknown', ['undefined', 'null', '1', '{}'], []],
  ['data: any', ['undefined', '1'], []],
  ['data: void', ['undefined'], []],
  ['data: t.Colour', ['t.Colour.Red', 't.Colour.Blue'], ["'green'"]],
  ['data: t.Flag', ['t.Flag.Read', 't.Flag.Read | t.Flag.Write'], ["'Read'"]],
  ['data: t.Flag.Read', ['t.Flag.Read'], ['t.Flag.Write']],
  ['data: { access: t.Flag }', ['{ access: t.Flag.Read | t.Flag.Write }'], ['{}']],
  ['data: t.Computed', ['t.Computed.Size'], ["'a'"]],
  ['data: t.Inlined', ['t.Inlined.On'], ["'off'"]],
  ['data: t.Id', ["'a' as t.Id"], ['{}']],
  ['data: t.Checked', ["{ id: '1' } as t.Checked"], ['{}']],
  [
    'data: t.User',
    [
      "{ id: '1' }",
      "new (class { get id() { return '1'; } })()",
      "Object.assign(() => {}, { id: '1' })",
    ],
    ['{}', "'id'", 'null', "[{ id: '1' }]"],
  ],
  ['data: t.User[]', ['[]'], ["{ id: '1' }", '{ length: 0 }']],
  ['data: readonly string[]', ['Object.freeze([])'], ["'a'"]],
  ['data: readonly [x: number, y?: number]', ['[1]', '[1, 2]'], ['{ 0: 1 }']],
  ['data: t.Names', ["['a']"], ['{}']],
  [
    'data: t.Shape',
    ["{ kind: 'circle', radius: 1 }", "{ kind: 'square', side: 1 }"],
    ["{ kind: 'circle', side: 1 }", "{ kind: 'line' }"],
  ],
  [
    "data: Extract<t.Shape, { kind: 'square' }>",
    ["{ kind: 'square', side: 1 }"],
    ["{ kind: 'circle', side: 1 }"],
  ],
  [
    'data: { ok: true } | { ok: false; why: string }',
    ['{ ok: true }', "{ ok: false, why: '' }"],
    ['{ ok: false }'],
  ],
  ["data: { __typename: 'User' }", ["{ __typename: 'User' }"], ["{ __typename: 'Post' }"]],
  [
    "data: { kind?: 'a'; id: number }",
    ['{ id: 1 }', "{ kind: 'a', id: 1 }"],
    ["{ kind: 'b', id: 1 }"],
  ],
  [
    'data: { note: string | undefined; id: number }',
    ['{ note: undefined, id: 1 }', 'JSON.parse(\'{"id":1}\')'],
    ['{}'],
  ],
  [
    `data: { "it's": 1; 0: string; 'a-b': string }`,
    [`{ "it's": 1, 0: '', 'a-b': '' }`],
    [`{ "it's": 2, 0: '', 'a-b': '' }`],
  ],
  [
    "data: { constructor: 'ferrari'; laps: number }",
    ["{ constructor: 'ferrari', laps: 1 }"],
    ['{}'],
  ],
  ['data: Partial<t.User>', ['{}'], ['[]', "'a'", 'null']],
  ['data: Record<string, number>', ['{}', 'Object.create(null)'], ['[]', '1']],
  ['data: Record<string, any>', ['{}', '[]', '() => {}'], ['1']],
  ['data: Record<number, string>', ['{}', "['a']", "'a'"], ['1']],
  ['data: object', ['{}', '[]', '() => {}'], ['1', 'null']],
  ['data: {}', ['{}', '[]', '0', "''", 'false', '1n'], ['null', 'undefined']],
  ['data: Object', ['1', 'Object.create(null)'], ['null']],
  ['data: String', ["'a'", "new String('a')"], ['1']],
  ['data: { length: number }', ["'a'", '[]', '{ length: 1 }', '() => {}'], ['1']],
  ['data: Iterable<string>', ["'a'", "['a']", "new Set(['a'])"], ['1', 'null']],
  ['data: Iterator<number>', ['{ next: () => ({ value: 1 }) }'], ['{}']],
  ['data: ReadonlySet<number>', ['new Set([1])'], ['{}']],
  ['data: (n: number) => void', ['() => {}'], ['{}']],
  ['data: Function', ['() => {}', 't.Cat'], ['{}']],
  ['data: typeof t.Animal', ['t.Animal', 't.Cat'], ['new t.Animal()']],
  ['data: t.Animal', ['new t.Animal()', 'new t.Cat()'], ['{ legs: 4 }']],
  ['data: t.Cat', ['new t.Cat()'], ['new t.Animal()']],
  ['data: t.Box<string>', ["new t.Box('a')"], ['{}']],
  ['data: t.Sealed', ['t.Sealed.make()'], ['{}']],
  ['data: InstanceType<typeof t.Expressed>', ['new t.Expressed()'], ['{ n: 1 }']],
  ['data: t.Described', ["{ id: '1' }"], ['{}']],
  ["data: import('./written.js').Written", ["{ id: '1' }"], ['{}']],
  ['data: t.Pet', ["{ legs: 4, name: 'a' }"], ['new t.Animal()']],
  ['data: Readonly<t.Animal>', ['{ legs: 2 }'], ['{}']],
  ['data: t.Money', ['t.Money.of(1)'], ['{}']],
  ['data: t.Comment', ["{ text: 'a' }"], ['{}']],
  ['data: Date', ['new Date()'], ["'2020-01-01'", '{}']],
  ['data: Map<string, number>', ['new Map()'], ['new Set()']],
  ['data: Uint8Array', ['new Uint8Array()'], ['[]']],
  ['data: URL', ["new URL('file:///')"], ['{}']],
  ['data: HTMLElement | string', ["'a'"], ['{}']],
  ['data: Error', ['new TypeError()', "{ name: 'a', message: 'b' }"], ["'a'", '{}']],
  ['data: RangeError', ['new RangeError()'], ['new TypeError()']],
  ['data: t.Failure', ['Object.assign(new Error(), { code: 1 })'], ['new Error()']],
  ['data: Promise<void>', ['Promise.resolve()'], ['{}']],
  ['data: typeof t.defaults', ['t.defaults'], ["{ mode: 'slow', retries: 1 }"]],
  ['data: ReturnType<typeof t.load>', ['t.load()'], ['{}']],
  ["data: import('./types.js').User", ["{ id: '1' }"], ['{}']],
  ['data: keyof t.User', ["'id'", "'nick'"], ["'other'"]],
  ['data: Free', ['1', 'null'], []],
  ['data: Bound', ["{ id: '1' }"], ['{}']],
  ["data: Bound['id']", ["'a'"], ['1']],
  ['data: Bound | Free[]', ["{ id: '1' }", '[]'], ['1']],
  ['data: Free extends string ? 1 : 2', ['2'], ['3']],
];

describe('payload filters', () => {
  const members = CASES.map(
    ([parameter], at) => `@Receive('t${at}') m${at}(${parameter}) { calls.push(data); }`,
  );
  const sends = CASES.map(([, accepted, refused], at) => {
    const typed = accepted.map((payload) => `passes(() => bus.send('t${at}', ${payload}))`);
    const untyped = refused.map(
      (payload) => `passes(() => bus.send('t${at}' as string, ${payload}))`,
    );
    return `[${[...typed, ...untyped].join(', ')}]`;
  });
  const project = new TestProject({
    ...CALLS,
    'tsconfig.json': tsconfig({ ...STRICTEST, lib: ['esnext', 'dom'] }),
    'src/types.ts': TYPES,
    'src/written.d.ts': 'export class Written { id: string }',
    'src/shop.ts': `import { Receive } from 'apollo-rxbus';
      import { calls } from './calls.js';
      import type * as t from './types.js';
      export class Shop<Free, Bound extends t.User> {\n${members.join('\n')}\n}`,
    'src/main.ts': main(
      "import { Shop } from './shop.js'; import * as t from './types.js';",
      `bus.configure({ mismatch: 'skip' });
      bus.bind(new Shop());
      const passes = (send: () => void) => (send(), calls.splice(0).length === 1);
      calls.push(${sends.join(',\n')});`,
    ),
  });
  let results: boolean[][];
  beforeAll(() => {
    project.generate();
    results = project.run();
  });

  test.each(CASES.map((each, at) => [...each, at] as const))('(%s)', (_, accepted, refused, at) => {
    expect(results[at]).toEqual([...accepted.map(() => true), ...refused.map(() => false)]);
  });

  test.each(Object.entries(COMPILERS))(
    'compile at their strictest with TypeScript %s',
    (_, compiler) => {
      expect(project.compile(compiler)).toBe('');
    },
  );
});
