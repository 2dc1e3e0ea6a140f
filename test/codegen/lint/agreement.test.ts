import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameOf } from '../../../codegen/analysis/flow/matching.js';
import { Partners } from '../../../codegen/analysis/flow/partners.js';
import { lint } from '../../../codegen/analysis/lint/lint.js';
import { flowOf, projectOf } from '../flow/support.js';
import { IMPORT } from '../support/project.js';

// What a filter lets through is written twice: as code for the bus, and over types for lint.

const TYPES = [
  ...['unknown', 'number', 'string', 'boolean', "'a' | 1", 'string[]', '() => void', 'Date'],
  ...['User', 'Admin', 'User | undefined', '{ length: number }', '{ id?: number }'],
  ...['{ id: number }', '{ id: number; tenant: string }', '{ id: number } | User | null'],
  ...["{ kind: 'add' }", "{ kind: 'add'; id: number }", "{ kind?: 'drop'; tenant: string }"],
  "{ kind: 'add'; tenant: string } | { kind: 'drop'; id: number }",
];

// No function is among them: it may have any members, so lint leaves it alone.
const PAYLOADS = [
  ...['undefined', 'null', '1', '2', "'a'", "'b'", 'true', '[]', 'new Date()'],
  ...['new User()', 'new Admin()', '{}', '{ id: 1 }', "{ id: 1, tenant: '' }", "{ tenant: '' }"],
  ...["{ kind: 'add' }", "{ kind: 'add', id: 1 }", "{ kind: 'drop' }", "{ kind: 'other', id: 1 }"],
];

const receiver = fc.record({
  type: fc.constantFrom(...TYPES),
  segment: fc.constantFrom('x', 'x', 'x', '*'),
  mismatch: fc.constantFrom(undefined, undefined, 'warn', 'deliver', 'fail', 'skip'),
});
const cases = fc.sample(
  fc.record({
    payload: fc.constantFrom(...PAYLOADS),
    receivers: fc.array(receiver, { minLength: 1, maxLength: 3 }),
  }),
  { seed: 1, numRuns: 300, unbiased: true },
);

test('rejected-payload stands at exactly the sends of which the bus complains', () => {
  const methods = cases.flatMap(({ receivers }, at) =>
    receivers.map(({ type, segment, mismatch }, index) => {
      const options = JSON.stringify({ tag: `${at}.${segment}`, mismatch });
      return `@Receive(${options}) on${at}_${index}(data: ${type}) {}`;
    }),
  );
  const sends = cases.map(({ payload }, at) => `bus.send('${at}.x', (${payload}) as never);`);
  const project = projectOf({
    'src/all.ts': `${IMPORT}
      export class User { id = 1 } export class Admin extends User { tenant = '' }
      export class All { ${methods.join('\n')} }`,
    'src/main.ts': `${IMPORT} import { Admin, All, User } from './all.js';
      import { SubscriberBinderImpl } from './apollo.generated.js';
      const told = new Set();
      const bus = new Apollo({
        onWarning: ({ tag }) => told.add(tag),
        onError: (_, { event }) => told.add(event.tag),
      });
      bus.init(SubscriberBinderImpl.instance());
      void bus.bind(new All());
      ${sends.join('\n')}
      console.log(JSON.stringify([...told]));`,
  });
  project.generate();
  const told: string[] = project.run();
  const warned = lint(flowOf(project))
    .filter(({ code }) => code !== 'skipped-payload')
    .map(({ location }) => /'(.*?)'/.exec((location as any).sourceLine)![1]!);

  const explain = (tag: string) => `${tag} ${JSON.stringify(cases[parseInt(tag)])}`;
  expect(warned.map(explain)).toEqual(told.map(explain));
  expect(told.length).toBeGreaterThan(cases.length / 4);
  expect(told.length).toBeLessThan((cases.length * 3) / 4);
});

const CLASSES = `class User { id = 1 } class Admin extends User { tenant = '' }
  class Root extends Admin {} class Twin { id = 1 } class Failure extends RangeError {}`;
const OWN_CLASSES = ['User', 'Admin', 'Root', 'Twin', 'Failure'];
const ALL_CLASSES = [...OWN_CLASSES, 'RangeError', 'Error', 'Date'];

test('an ofType argument refuses exactly the payloads that the bus refuses', () => {
  const payloads = [...PAYLOADS, 'new Root()', 'new Twin()', 'new Failure()', 'new Error()'];
  const pairs = ['String', 'Number', 'Boolean', ...ALL_CLASSES].flatMap((type) =>
    payloads.map((payload) => ({ type, payload })),
  );
  const lines = pairs.map(
    ({ type, payload }, at) =>
      `bus.toObservable('${at}', ${type}).subscribe(() => taken.push(${at})); bus.send('${at}', ${payload});`,
  );
  const project = projectOf(`${CLASSES} const taken: number[] = [];
    bus.configure({ onWarning() {} });
    ${lines.join('\n')}
    console.log(JSON.stringify(taken));`);
  const taken: number[] = project.run();
  const warned = lint(flowOf(project)).map(({ location }) =>
    Number(/'(\d+)'/.exec((location as any).sourceLine)![1]),
  );

  expect(warned.map((at) => pairs[at])).toEqual(pairs.filter((_, at) => !taken.includes(at)));
});

test('a posted class reaches exactly the receivers that it reaches on the bus', () => {
  const receivers = ALL_CLASSES.map(
    (name) => `bus.on(${name}, (it) => reached.push(it.constructor.name + ' ${name}'));`,
  );
  // No built-in is posted: it is declared as a variable, which lint allows to hold a subclass.
  const posts = OWN_CLASSES.map((name) => `bus.post(new ${name}());`);
  const project = projectOf(`${CLASSES} const reached: string[] = [];
    ${[...receivers, ...posts].join('\n')}
    console.log(JSON.stringify(reached));`);
  const reached: string[] = project.run();
  const partners = new Partners(flowOf(project).uses);
  const found = partners.tagUses
    .filter(({ use }) => use.role === 'send')
    .flatMap((sent) => partners.of(sent).map(({ tag }) => `${nameOf(sent.tag)} ${nameOf(tag)}`));

  expect(found.sort()).toEqual(reached.sort());
});
