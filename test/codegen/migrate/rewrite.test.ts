import { beforeAll, expect, test } from 'vitest';
import { migrate, nestProject, plan, rootModule, service } from './support.js';

const OLD = "from '@nestjs/event-emitter';";

/** Members of a class, before and after. Each has tags of its own, since all share one project. */
const MEMBERS = [
  ["@OnEvent('a', { suppressErrors: true }) a() {}", "@Receive('a') a() {}"],
  ["@OnEvent('b', { suppressErrors: false }) a() {}", "@Receive('b', { isolated: false }) a() {}"],
  [
    "@OnEvent('c', { async: false, prependListener: true }) a() {}",
    "@Receive('c', { priority: 1 }) a() {}",
  ],
  [
    "@OnEvent('d', { async: true }) async a() {}",
    "@Receive('d', { observeOn: 'io', detached: true }) async a() {}",
  ],
  [
    "@OnEvent('e', { async: true, promisify: true, suppressErrors: false }) a() {}",
    "@Receive('e', { observeOn: 'io', isolated: false }) a() {}",
  ],
  [
    "@OnEvent('f', { nextTick: true }) a() {}",
    "@Receive('f', { observeOn: 'computation', detached: true }) a() {}",
  ],
  ["@OnEvent('g.**') a() {}", "@Receive(['g.**', 'g']) a() {}"],
  [
    "@OnEvent(['h', 'i']) a() { this.e.emit(['j', 'k']); }",
    "@Receive('h.i') a() { this.e.send('j.k'); }",
  ],
  [
    "async a() { await this.e.emitAsync('l', 1); }",
    "async a() { await this.e.sendAsync('l', 1); }",
  ],
  [
    "async a() { const [b] = await this.e.emitAsync('l'); return b.c; }",
    "async a() { const [b] = await (this.e.collect('l') as Promise<any[]>); return b.c; }",
  ],
  [
    "a() { return this.e.emit('l', 1); }",
    "a() { this.e.send('l', 1); return this.e.hasObservers('l'); }",
  ],
  [
    "a() { if (!this.e.emit('l')) throw 1; }",
    "a() { if (!(this.e.send('l'), this.e.hasObservers('l'))) throw 1; }",
  ],
  [
    "a() { [1].forEach((n) => this.e.emit('l', n)); }",
    "a() { [1].forEach((n) => this.e.send('l', n)); }",
  ],
  [
    "@OnEvent('m') a(n: number, s?: string) {} b() { this.e.emit('m', 1, 's'); }",
    "@Receive('m') a([n, s]: [number, (string)?, ...unknown[]]) {} b() { this.e.send('m', [1, 's']); }",
  ],
  [
    "@OnEvent('n') a(...all: number[]) { return all; }",
    "@Receive('n') a(data?: unknown) { const all = (data === undefined ? [] : [data]) as number[]; return all; }",
  ],
  [
    "@OnEvent('o') a(n: number) {} b() { this.e.emit('o'); }",
    "@Receive('o') a(n: number) {} b() { this.e.send('o' as string); }",
  ],
  [
    "a(other: { emit(): void }) { other.emit(); this.e.emit('l'); }",
    "a(other: { emit(): void }) { other.emit(); this.e.send('l'); }",
  ],
];

const FILES = {
  'renamed imports, quotes, comments, a mark and line ends': [
    '\uFEFF// top\r\nimport { OnEvent as On, EventEmitter2 as Bus } from "@nestjs/event-emitter" // why\r\nclass A {\r\n  constructor(readonly e: Bus) {}\r\n  @On("p", {\r\n    // later\r\n    async: true, // really\r\n    suppressErrors: true,\r\n  })\r\n  a() {}\r\n}\r\n',
    '\uFEFF// top\r\nimport { Apollo, Receive } from "apollo-rxbus" // why\r\nexport class A {\r\n  constructor(readonly e: Apollo) {}\r\n  @Receive("p", {\r\n    // later\r\n    observeOn: "io",\r\n    detached: true, // really\r\n  })\r\n  a() {}\r\n}\r\n',
  ],
  'a namespace, and a name that is taken': [
    `import * as events ${OLD}\nexport class Apollo { constructor(e: events.EventEmitter2) {} @events.OnEvent('q') a() {} }`,
    `import { Apollo as RxApollo, Receive } from 'apollo-rxbus';\nexport class Apollo { constructor(e: RxApollo) {} @Receive('q') a() {} }`,
  ],
  'a type-only import': [
    "import type { EventEmitter2 } from 'eventemitter2';\nexport type Port = Pick<EventEmitter2, 'emit'>;",
    "import type { Apollo } from 'apollo-rxbus';\nexport type Port = Pick<Apollo, 'send'>;",
  ],
  "a decorator of the app's own": [
    `import { OnEvent, type OnEventOptions } ${OLD}\nconst On = (tag: string, options?: OnEventOptions) => OnEvent(tag, options);\nexport class A { @On('r', { prependListener: true }) a() {} @On('s') b() {} }`,
    `import { Receive, type ReceiveOptions } from 'apollo-rxbus';\nconst On = (tag: string, options: ReceiveOptions = {}) => Receive(tag, options);\nexport class A { @On('r', { priority: 1 }) a() {} @On('s') b() {} }`,
  ],
  'the payload token, whose scope makes the sender wait': [
    `import { EVENT_PAYLOAD, OnEvent } ${OLD}\ndeclare const Inject: any;\nexport class A { constructor(@Inject(EVENT_PAYLOAD) p: 1) {} @OnEvent('t', { async: true }) a() {} }`,
    `import { Receive } from 'apollo-rxbus';\nimport { REQUEST } from '@nestjs/core';\ndeclare const Inject: any;\nexport class A { constructor(@Inject(REQUEST) p: 1) {} @Receive('t', { observeOn: 'io' }) a() {} }`,
  ],
  'a stored decorator, a class that is not exported, and an emitter with no type': [
    `import { EventEmitter2, OnEvent } ${OLD}\ndeclare const Inject: any;\nconst OnPaid = OnEvent('v');\nclass Paid {}\nexport class A { constructor(@Inject(EventEmitter2) private e: any) {} @OnPaid a(p: Paid) { this.e.emit('l'); } }`,
    `import { Apollo, Receive } from 'apollo-rxbus';\ndeclare const Inject: any;\nconst OnPaid = Receive('v');\nexport class Paid {}\nexport class A { constructor(@Inject(Apollo) private e: any) {} @OnPaid a(p: Paid) { this.e.send('l'); } }`,
  ],
  'the readiness watcher': [
    `import { EventEmitterReadinessWatcher as W } ${OLD}\nexport class A {\n  constructor(n: 1, private w: W) {}\n  async a() {\n    await this.w.waitUntilReady();\n    return this.w.waitUntilReady().then(() => 1);\n  }\n}`,
    'export class A {\n  constructor(n: 1) {}\n  async a() {\n    return Promise.resolve().then(() => 1);\n  }\n}',
  ],
  'an emitter that a class keeps to itself': Array(2).fill(
    "import { EventEmitter2 } from 'eventemitter2';\nexport class A { own = new EventEmitter2(); a() { this.own.emit('u', 1, 2); } }",
  ),
  'mocks, and not their neighbours': [
    `import { EventEmitter2 } ${OLD}\nlet mock: any;\nmock = { emit() {} };\nconst socket = { emit() {} };\nexport const all = [{ provide: EventEmitter2, useValue: mock }, mock.emit, socket.emit];`,
    `import { Apollo } from 'apollo-rxbus';\nlet mock: any;\nmock = { send() {}, ...{ hasObservers: () => true } };\nconst socket = { emit() {} };\nexport const all = [{ provide: Apollo, useValue: mock }, mock.send, socket.emit];`,
  ],
};

const project = nestProject({
  'src/app.module.ts': rootModule(
    '{ wildcard: true, inheritRequestContextId: true, global: true }',
  ),
  'package.json':
    '{\r\n\t"scripts": { "build": "nest build", "start:prod": "node dist/main", "seed": "tsx seed", "test:e2e": "jest -c \\"a\\"" }\r\n}',
  ...Object.fromEntries(MEMBERS.map(([before], at) => [`src/member${at}.ts`, service(before!)])),
  ...Object.fromEntries(Object.values(FILES).map(([before], at) => [`src/file${at}.ts`, before])),
});
beforeAll(() => void migrate(project));

test.each(MEMBERS.map(([before, after], at) => [before, after, at] as const))(
  '%s',
  (_before, after, at) => {
    expect(project.read(`src/member${at}.ts`).split('\n').at(-3)).toBe(after);
  },
);

test.each(Object.entries(FILES).map(([name, [, after]], at) => [name, after, at] as const))(
  '%s',
  (_name, after, at) => {
    expect(project.read(`src/file${at}.ts`)).toBe(after);
  },
);

test('the root module gets the binder, and options that keep the old behaviour', () => {
  expect(project.read('src/app.module.ts')).toBe(
    `import { ApolloModule } from 'apollo-rxbus/nest';
import { SubscriberBinderImpl } from './apollo.generated';
export const imports = [ApolloModule.forRoot({ binder: SubscriberBinderImpl.instance(), filter: false, isolated: true, inheritRequestContextId: true })];\n`,
  );
});

test('the scripts that build or test generate first', () => {
  expect(project.read('package.json')).toBe(
    '{\r\n\t"scripts": { "build": "apollo-rxbus generate && nest build", "start:prod": "node dist/main", "seed": "tsx seed", "test:e2e": "apollo-rxbus generate && jest -c \\"a\\"" }\r\n}',
  );
});

test('the result generates and compiles, and a second run changes nothing', () => {
  project.generate();
  expect(project.compile('typescript-7')).toBe('');
  expect(plan(project).changes).toEqual([]);
});
