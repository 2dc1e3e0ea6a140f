import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { planMigration } from '../../../codegen/migrate/migrate.js';
import { save } from '../../../codegen/migrate/write/save.js';
import { migrate, nestProject, plan, rootModule, service } from './support.js';

/** The codes that some members of a class are listed with. */
const CASES: [string, string[]][] = [
  [
    "@OnEvent('a') a() { this.b(); this.c(); } b() { this.e.emit('b'); } @OnEvent('b') c() {}",
    ['nested-send'],
  ],
  ["@OnEvent('c') async a() { await 1; this.e.emit('d'); this.b(); } @OnEvent('d') b() {}", []],
  ["@OnEvent('e') a() { this.e.emit('f'); } @OnEvent('f') b() {}", []],
  ["@OnEvent('g:*') a() {}", ['delimiter']],
  ["@OnEvent('h.*') a() {}", ['now-received']],
  ["@OnEvent(['i', 'j']) a() {}", ['array-tag']],
  [
    "@OnEvent(Symbol.for('k')) a() {} b() { this.e.emit(Symbol.for('k')); }",
    ['tag-not-constant', 'tag-not-text'],
  ],
  ["@OnEvent('l', { async: Math.random() > 1 }) a() {}", ['option-not-constant']],
  [
    "@OnEvent('m') a(n: 1, o: 2) {} b() { this.e.emit('m', 1, 2); this.a(1, 2); }",
    ['several-payloads', 'several-payloads'],
  ],
  ["@OnEvent('n') a(n: number) {} b() { this.e.emit('n', 'one'); }", ['payload-type']],
  ["@OnEvent('o') a() {} onModuleInit() { this.e.emit('o'); }", ['now-received']],
  ["@OnEvent('p', { suppressErrors: false }) a() {} b() { this.e.emit('p'); }", ['now-logged']],
  ["@OnEvent('q') @OnEvent('q') a() {}", ['called-once']],
  [
    "@OnEvent('r', { prependListener: true }) a() {} @OnEvent('r', { prependListener: true }) b() {}",
    ['order'],
  ],
  ["@OnEvent('s') a() { return of(1); }", ['now-subscribed']],
  ["@OnEvent('t') a() {} } export class Heir extends Shop { a() {}", ['now-received']],
  ["a() { this.e.emit('error'); this.e.emit('u:*'); }", ['error-event', 'sent-pattern']],
  [
    'a() { this.e.onAny(() => {}); this.e.removeAllListeners(); }',
    ['no-counterpart', 'no-counterpart'],
  ],
  [
    'a(use: (it: any) => void) { use(this.e); return this.e.emit; }',
    ['handed-over', 'handed-over'],
  ],
  [
    "a = [{ provide: 'a', useExisting: EventEmitter2 }, { useFactory: (it: any) => it, inject: [EventEmitter2] }];",
    ['handed-over', 'handed-over'],
  ],
  ['a() { const { emit } = this.e; }', ['not-ported']],
  ["a(emitter: any) { emitter.emit('v'); }", ['untyped-emitter']],
];

describe('the list of places', () => {
  const project = nestProject({
    'src/app.module.ts': rootModule("{ wildcard: true, delimiter: ':' }"),
    'src/barrel.ts': "export { OnEvent as On } from '@nestjs/event-emitter';",
    'src/by-barrel.ts': "import { On } from './barrel';\nexport class A { @On('w') a() {} }",
    'src/on.ts': service(
      "a() { this.e.once('x', (n) => n.x); return fromEvent(this.e, 'x'); }",
      "import { fromEvent } from 'rxjs';",
    ),
    'test/a.spec.ts': service("@OnEvent('y') a() {}"),
    ...Object.fromEntries(
      CASES.map(([members], at) => [
        `src/case${at}.ts`,
        service(members, "import { of } from 'rxjs';"),
      ]),
    ),
  });
  let places: { file: string; line: number; code: string }[];
  const placesIn = (name: string) => places.filter(({ file }) => file === project.path(name));
  beforeAll(() => {
    places = migrate(project).places.map(({ code, location }) => ({ code, ...(location as any) }));
  });

  test.each(CASES.map((each, at) => [...each, at] as const))('%s: %j', (_members, codes, at) => {
    expect(placesIn(`src/case${at}.ts`)).toMatchObject(codes.map((code) => ({ code, line: 4 })));
  });

  test('has a re-export and a subscriber in a spec', () => {
    expect(placesIn('src/barrel.ts')).toMatchObject([{ code: 'not-ported' }]);
    expect(project.read('src/by-barrel.ts')).toContain("@Receive('w')");
    expect(placesIn('test/a.spec.ts')).toMatchObject([{ code: 'test-subscriber' }]);
  });

  test('leaves out the subscriptions that were ported', () => {
    expect(placesIn('src/on.ts')).toEqual([]);
    expect(project.read('src/on.ts')).toContain(
      "this.e.on('x', (n: any) => n.x, { take: 1, isolated: false }); return this.e.toObservable('x');",
    );
  });

  test('stays as it is on a second run', () => {
    expect(plan(project).changes).toEqual([]);
  });
});

describe('nothing is written', () => {
  const ROOT = rootModule('');

  test('by a dry run, which ends with the list and the way to filters', () => {
    const project = nestProject({
      'src/a.ts': ROOT,
      'src/b.ts': service("@OnEvent('a.*') a() {}"),
    });
    const { status, stdout, stderr } = project.cli('migrate', '--dry-run');
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /Would rewrite src\/a.ts[^]*remove `filter: false`.*\n`apollo-rxbus lint`.*\n$/,
    );
    expect(stderr).toMatch(/^src\/b.ts:4:10 - warning now-received: /);
    expect(project.read('src/a.ts')).toBe(ROOT);
    expect(fs.readdirSync(project.path('src'))).toEqual(['a.ts', 'b.ts']);
  });

  test.each([
    ['syntax-error', { 'src/b.ts': 'class {' }],
    ['encoding', { 'src/b.ts': Buffer.from(`${ROOT}// é`, 'latin1') }],
    ['not-installed', { 'src/b.ts': "import { a } from '@nestjs/event-emitter/missing';" }],
  ])('after the error %s', (code, files) => {
    const project = nestProject({ 'src/a.ts': ROOT, ...files });
    expect(planMigration({ cwd: project.folder })).toMatchObject({ errors: [{ code }] });
  });

  test('if one of the files cannot be written', () => {
    const project = nestProject({ 'src/a.ts': ROOT });
    const changes = ['src/a.ts', 'src/gone.ts'].map((file) => ({
      file: project.path(file),
      before: Buffer.from(ROOT),
      after: Buffer.from(''),
    }));
    expect(() => save(changes)).toThrow('cannot be written (ENOENT)');
    expect(project.read('src/a.ts')).toBe(ROOT);
  });
});
