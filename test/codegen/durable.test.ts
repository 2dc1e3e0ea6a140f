import { expect, test } from 'vitest';
import { Inliner } from '../../codegen/entries/plugin/inliner.js';
import { subscriber, TestProject } from './support/project.js';

const problemsIn = (members: string) =>
  new TestProject({ 'src/shop.ts': subscriber(members) }).problems();

test.each([
  ["type: 'sticky'", 'a store replays no sticky value'],
  ["type: 'sticky-remove'", 'a store replays no sticky value'],
  ["observeOn: 'io'", 'the store decides when the handler runs'],
  ["subscribeOn: 'computation'", 'the store decides when the handler runs'],
  ['take: 1', 'later events would wait in the store for ever'],
  ["backpressure: 'drop'", "only 'buffer' keeps every event"],
  ["backpressure: 'latest'", "only 'buffer' keeps every event"],
  ['detached: true', 'no sender waits for a durable handler'],
])('refuses %s beside durable', (option, reason) => {
  const name = option.split(':')[0]!;
  expect(problemsIn(`@Receive('a', { durable: 'n',\n${option} }) on() {}`)).toEqual([
    `src/shop.ts:4:${name.length + 3} - error durable-conflict: "${name}" makes no sense with "durable": ${reason}; remove one of them`,
  ]);
});

test('takes the options that a store can honour', () => {
  const options = `type: 'normal', observeOn: 'immediate', backpressure: 'buffer', priority: 1, filter: false`;
  expect(problemsIn(`@Receive('a', { durable: 'n', ${options} }) on() {}`)).toEqual([]);
});

test('refuses one name on two methods, of one class or of two modules', () => {
  const project = new TestProject({
    'src/billing.ts': subscriber(
      "@Receive('a', { durable: 'n' }) on() {}\n@Receive('b', { durable: 'n' }) other() {}",
      '',
      'Billing',
    ),
    'src/shop.ts': subscriber("@Receive({ tag: 'a', durable: 'n' }) on() {}"),
  });
  const problem =
    'error duplicate-durable: Billing.on (billing.ts:3) already has the durable name "n"; give each method its own';
  const expected = [`src/billing.ts:4:1 - ${problem}`, `src/shop.ts:3:1 - ${problem}`];
  expect(project.problems()).toEqual(expected);
  expect(project.problems({ inline: true })).toEqual(expected);
});

test('the plugin refuses it too, in a module that the tsconfig leaves out', () => {
  const source = subscriber(
    "@Receive('a', { durable: 'n' }) on() {}\n@Receive('b', { durable: 'n' }) other() {}",
  );
  const project = new TestProject({ 'src/main.ts': '', 'test/shop.ts': source });
  const result = new Inliner(project.folder, {}).inline(project.path('test/shop.ts'), source)!;
  expect(result.diagnostics.map(({ code }) => code)).toEqual(['duplicate-durable']);
});

test('one method may have its name on several decorators', () => {
  expect(
    problemsIn("@Receive('a', { durable: 'n' }) @Receive('b', { durable: 'n' }) on() {}"),
  ).toEqual([]);
});
