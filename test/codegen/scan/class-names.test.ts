import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { lint } from '../../../codegen/analysis/lint/lint.js';
import { readFlow } from '../../../codegen/analysis/flow/read-flow.js';
import { CALLS, main, subscriber, TestProject } from '../support/project.js';

const EVENTS = `export class Shipped {}
  export class Paid { static readonly tag = Paid.name; }
  export class Lost {}`;

const project = new TestProject({
  ...CALLS,
  'src/events.ts': EVENTS,
  'src/shop.ts': subscriber(
    `@Receive(Shipped.name) shipped() { calls.push('shipped'); }
    @Receive([Paid.tag, 'other']) paid() { calls.push('paid'); }`,
    "import { calls } from './calls.js'; import { Paid, Shipped } from './events.js';",
  ),
  'src/main.ts': main(
    "import { Shop } from './shop.js'; import { Lost, Paid, Shipped } from './events.js';",
    `const binder = bus.bind(new Shop());
    bus.send(Shipped.name);
    bus.send(Paid.name);
    bus.send('other');
    bus.send(Lost.name);
    binder.unbind();
    calls.push(Shipped.name === 'Shipped');`,
  ),
});

test("a class's name is a tag, also after a minifier has changed it", () => {
  project.generate();
  const outfile = project.path('../minified.mjs');
  const entryPoints = [project.path('src/main.ts')];
  buildSync({ entryPoints, outfile, bundle: true, minify: true, format: 'esm', target: 'node20' });
  expect(project.runBuilt(outfile)).toEqual(['shipped', 'paid', 'paid', false]);
});

test('lint reads the name in a send', () => {
  project.generate();
  expect(lint(readFlow({ cwd: project.folder }).flow!)).toMatchObject([
    { code: 'never-received', message: expect.stringContaining('"Lost"') },
  ]);
});

test('a name is refused where the binder could not follow a minifier, or a member replaces it', () => {
  const refused = new TestProject({
    'src/shop.ts': subscriber(
      `@Receive(\`\${Shipped.name}.late\`) a() {}
      @Receive('b', { durable: Shipped.name }) b() {}
      @Receive(Renamed.name) c() {}`,
      'export class Shipped {} export class Renamed { static name = String(1); }',
    ),
  });
  expect(refused.problems().map((line) => /error (\S+):/.exec(line!)![1])).toEqual([
    'tag-not-constant',
    'option-not-constant',
    'tag-not-constant',
  ]);
});
