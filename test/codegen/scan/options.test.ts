import { expect, test } from 'vitest';
import { Inliner } from '../../../codegen/entries/plugin/inliner.js';
import { CALLS, IMPORT, main, TestProject } from '../support/project.js';

const SHOP = `${IMPORT} import type { BusEvent } from 'apollo-rxbus'; import { calls } from './calls.js';
  const Loose = (tag: string) => Receive(tag, { filter: false });
  class Hidden { id = 0; }
  export class Shop {
    @Loose('loose') loose(item: Hidden) { calls.push('loose ' + String(item)); }
    @Receive(['strict'], { filter: true }) strict(n: number) { calls.push('strict ' + n); }
    @Receive('plain') plain(n: number) { calls.push('plain ' + n); }
    @Receive('told', { isolated: false }) told() { throw new Error('told'); }
    @Receive('slow', { detached: true }) slow() { return new Promise(() => {}); }
    @Receive('headed') headed(_: unknown, { headers, attempt }: Pick<BusEvent, 'id' | 'headers' | 'attempt'>) {
      calls.push(headers.tenant, attempt);
    }
  }`;

const MAIN = main(
  "import { Shop } from './shop.js';",
  `bus.bind(new Shop());
  const sendText = () => ['loose', 'strict', 'plain'].forEach((tag) => bus.send(tag, 'text'));
  sendText();
  bus.configure({ filter: false, isolated: true });
  sendText();
  await bus.sendAsync('told').catch(() => calls.push('rejected'));
  await bus.sendAsync('slow');
  bus.send('headed', 1, { headers: { tenant: 'acme' } });`,
);

const EXPECTED = ['loose text', 'loose text', 'plain text', 'rejected', 'acme', 1];

test("options in the second argument reach the bus, and override the bus's own", () => {
  const project = new TestProject({ ...CALLS, 'src/shop.ts': SHOP, 'src/main.ts': MAIN });
  project.generate();
  expect(project.compile('typescript-7')).toBe('');
  expect(project.run()).toEqual(EXPECTED);
});

test('they do so in inline output too', () => {
  const project = new TestProject({ ...CALLS, 'src/shop.ts': SHOP, 'src/main.ts': MAIN });
  project.generate({ inline: true });
  const { output } = new Inliner(project.folder, {}).inline(project.path('src/shop.ts'), SHOP)!;
  project.write({ 'src/shop.ts': output!.code });
  expect(project.run()).toEqual(EXPECTED);
});
