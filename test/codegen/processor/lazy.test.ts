import { expect, test } from 'vitest';
import { code, lazy, testProcessor } from '../../../codegen/entries/processor/index.js';
import { COMMAND, command, commands } from '../support/processors.js';
import { IMPORT } from '../support/project.js';

const HANDLER = "@Receive('a') on() {} run() {}";
const page = (name: string, before = '', args = "'x'") =>
  `${IMPORT} ${before} ${command(name, args, HANDLER)}`;
const part = (name: string, before = '') =>
  `${IMPORT} ${before} export class ${name} { ${HANDLER} }`;

/** The classes that each generated file binds. A command's argument is its group, if not 'x'. */
function bindings(files: Record<string, string>) {
  const emit = (found, context) => {
    const rows = found.map(({ name, type }) => lazy(type, name === 'x' ? {} : { group: name }));
    context.file('pages.ts', code`export default ${rows};`);
  };
  const read = ({ node, args }, context) => ({ name: args[0], type: context.reference(node) });
  const result = testProcessor(commands({ read, emit }), { files: { ...COMMAND, ...files } });
  expect(result.diagnostics).toEqual([]);
  return Object.fromEntries(
    Object.entries(result.files)
      .filter(([file]) => file !== 'src/pages.ts')
      .map(([file, text]) => [
        file.replace(/^src\/|\.generated\.ts$/g, ''),
        Array.from(text.matchAll(/\badd\((\w+),/g), (match) => match[1]).join(' '),
      ]),
  );
}

test('a lazy class takes along its base and the subscribers that only it uses', () => {
  const files = {
    'src/base.ts': part('Base'),
    'src/row.ts': part('Row'),
    'src/badge.ts': part('Badge'),
    'src/order.ts': page(
      'Order',
      `import { Base } from './base.js'; import { Row } from './row.js';
      import { Badge } from './badge.js'; export const make = () => [new Row(), new Badge()];`,
    ).replace('class Order', 'class Order extends Base'),
    'src/main.ts': "import { Badge } from './badge.js'; new Badge();",
  };
  expect(bindings(files)).toEqual({ 'order.lazy': 'Base Order Row', apollo: 'Badge' });
});

test('a subclass with no decorator takes its own filter along', () => {
  const files = {
    'src/list.ts': `${IMPORT} export class List<T> { @Receive('a') on(item: T) {} }`,
    'src/names.ts': "import { List } from './list.js'; export class Names extends List<string> {}",
    'src/order.ts': page(
      'Order',
      "import { Names } from './names.js'; export const a = new Names();",
    ),
  };
  expect(bindings(files)).toEqual({ 'order.lazy': 'List Names Order', apollo: '' });
});

test.each([
  ["import type { Order } from './order.js'; export type T = Order;", 'src/main.ts'],
  ["import { Order } from './order.js'; export let a: Order, b: typeof Order;", 'src/main.ts'],
  ["import { Order } from './order.js'; export class A implements Order {}", 'src/main.ts'],
  ["export * from './order.js'; export const a = { Order: 1 }.Order;", 'src/index.ts'],
  ["import { Order } from './order.js'; new Order();", 'src/order.test.ts'],
])('a lazy class stays lazy after %s', (text, file) => {
  const files = { 'src/order.ts': page('Order'), [file]: text };
  expect(bindings(files)).toEqual({ 'order.lazy': 'Order', apollo: '' });
});

test.each([
  "import { Order } from './order.js'; new Order();",
  "import { Order } from './index.js'; export class A extends Order {}",
  "import * as all from './index.js'; new all.Order();",
  "void import('./order.js');",
  "import './order.js';",
])('a class that the program also reaches by itself is in the central binder: %s', (main) => {
  const index = "export * from './order.js';";
  const files = { 'src/order.ts': page('Order'), 'src/index.ts': index, 'src/main.ts': main };
  expect(bindings(files)).toEqual({ apollo: 'Order' });
});

test('an entry point that a lazy class imports keeps its subscribers', () => {
  const files = {
    'src/order.ts': page('Order', "import { bus } from './main.js'; bus.send('a');"),
    'src/badge.ts': part('Badge'),
    'src/main.ts': `${IMPORT} import { Badge } from './badge.js'; export const bus = Apollo.get();
      import { SubscriberBinderImpl } from './apollo.generated.js';
      bus.init(SubscriberBinderImpl.instance()); bus.bind(new Badge());`,
  };
  expect(bindings(files)).toEqual({ 'order.lazy': 'Order', apollo: 'Badge' });
});

test('a group is one module, and names that are alike stay apart', () => {
  const files = {
    'src/a/page.ts': page('Page').replace('./command', '../command'),
    'src/b/page.ts': page('Page').replace('./command', '../command'),
    'src/plain.ts': command('Plain', "'x'"),
    'src/roles.ts': page('Admin', '', "'../Back office'"),
    'src/users.ts': page('Admin', '', "'../Back office'"),
  };
  expect(bindings(files)).toEqual({
    'back-office.lazy': 'Admin Admin2',
    'page.lazy': 'Page',
    'page-2.lazy': 'Page',
    apollo: '',
  });
});
