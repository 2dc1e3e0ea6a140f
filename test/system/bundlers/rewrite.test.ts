import { describe, expect, it } from 'vitest';
import { createApp, tsconfig, type Files } from './app.js';
import { bundlers } from './bundlers.js';

const HEAD = `import { Apollo, Receive, Respond } from 'apollo-rxbus';
const bus: any = new Apollo();
const log = console.log;
`;

/** What a program prints, once bundled. */
async function outputOf(main: string, files: Files = {}) {
  const app = createApp({ 'src/main.ts': HEAD + main, ...files });
  await bundlers.esbuild!.build(app);
  return app.run();
}

describe.each([false, true])('with experimentalDecorators: %s', (experimentalDecorators) => {
  const files = { 'tsconfig.json': tsconfig({ experimentalDecorators }) };

  it('binds local, anonymous, nested and mixin classes, and #private methods', async () => {
    const main = `
      function local() {
        class Saved {}
        class Local { @Receive() on(event: Saved) { log('local'); } }
        return [new Local(), new Saved()];
      }
      const Logging = <T extends new (...args: any[]) => object>(Base: T) =>
        class extends Base { @Receive('a') mixed() { log('mixin'); } };
      class Base { @Receive('a') #own() { log('base'); } }
      class Sub extends Logging(Base) {
        inner = new (class { @Receive('a') on() { log('anonymous'); } })();
        @Receive('a') #own() { log('sub'); }
        @Respond('q') #answer(n: number) { return n + 1; }
      }
      const [first, saved] = local();
      const sub = new Sub();
      for (const each of [first, local()[0], sub, sub.inner]) bus.bind(each);
      bus.post(saved);
      bus.send('a');
      log(await bus.request('q', 1));`;
    expect(await outputOf(main, files)).toEqual([
      'local',
      'base',
      'mixin',
      'sub',
      'anonymous',
      '2',
    ]);
  });

  it("leaves other libraries' decorators, also one named Receive", async () => {
    const main = `
      import * as other from './other.js';
      @other.subclassed
      class Panel {
        @other.loud @Receive('a') ['first']() { log('first'); }
        @Receive('a') @other.loud second() { log('second'); }
        @other.Receive('a') third() { log('third'); }
      }
      bus.bind(new Panel());
      bus.send('a');`;
    const other = `
      const shout = (method: any) => function (this: any) { console.log('!'); method.call(this); };
      export const loud = (method: any, _key: any, property?: any): any =>
        property ? { ...property, value: shout(property.value) } : shout(method);
      export const subclassed = (type: any, _context?: any): any => class extends type {};
      export const Receive = (_tag: string): any => () => void console.log('theirs');`;
    const output = await outputOf(main, { ...files, 'src/other.ts': other });
    expect(output).toEqual(['theirs', '!', 'first', '!', 'second']);
  });
});

it('keeps members apart in code without semicolons', async () => {
  const main = `
    class Panel {
      a = [1]
      @Receive('a') ['quoted']() { log('quoted') }
      b = 2
      @Receive('a') /* note */ in() { log('in') }
      c = 3 }
    bus.bind(new Panel())
    bus.send('a')`;
  expect(await outputOf(main)).toEqual(['quoted', 'in']);
});

it("is not confused by the module's own names, or by what a tag holds", async () => {
  const tag = JSON.stringify("it's */ `${x}`\n\u2028</script>$&");
  const main = `
    import * as data from './events.js';
    import * as panel from './events.js';
    import type { Lost } from './events.js';
    const Array = 0, __apolloClass0 = 0;
    class Panel {
      @Receive('a') one(event: data.Saved) { log('data'); }
      @Receive('a') two(event: panel.Saved) { log('panel'); }
      @Receive('a') lost(event: Lost) { log('lost'); }
      @Receive(${tag}) list(items: string[]) { log('list'); }
    }
    bus.bind(new Panel());
    for (const event of [new data.Saved(), new data.Lost(), []]) bus.send('a', event);
    bus.send(${tag}, []);`;
  const files = { 'src/events.ts': 'export class Saved { a = 1 } export class Lost { b = 1 }' };
  expect(await outputOf(main, files)).toEqual(['data', 'panel', 'lost', 'list']);
});

it('tests for a global class that a name in the module hides', async () => {
  const main = `
    import { Map, type Index } from './own.js';
    class Date { own = true }
    class Panel {
      @Receive('a') own(it: Date) { log('own'); }
      @Receive('a') date(it: globalThis.Date) { log('date'); }
      @Receive('a') index(it: Index) { log('map'); }
    }
    bus.bind(new Panel());
    for (const it of [new Date(), new globalThis.Date(), Map, new globalThis.Map()]) bus.send('a', it);`;
  const own = 'export const Map = () => {}; export type Index = globalThis.Map<string, 1>;';
  expect(await outputOf(main, { 'src/own.ts': own })).toEqual(['own', 'date', 'map']);
});

it('imports a payload class that the module knows only as a type', async () => {
  const main = `
    import type Plain from './plain.js';
    import type * as shapes from './shapes.js';
    import type { Hidden } from './shapes.js';
    import type { Subject } from 'rxjs';
    import type { Built } from './built.js';
    import { samples } from './samples.js';
    class Panel {
      @Receive('a') plain(it: Plain) { log('default'); }
      @Receive('a') round(it: shapes.Round.Circle) { log('namespace'); }
      @Receive('a') hidden(it: Hidden) { log('alias'); }
      @Receive('a') subject(it: Subject<number>) { log('package'); }
      @Receive('a') built(it: Built) { log('declared'); }
    }
    bus.bind(new Panel());
    for (const sample of samples) bus.send('a', sample);`;
  const output = await outputOf(main, {
    'tsconfig.json': tsconfig({ verbatimModuleSyntax: true }),
    'src/plain.ts': 'export default class { a = 1 }',
    'src/deep/square.ts': 'export class Square { b = 1 }',
    'src/built.js': 'export class Built {}',
    'src/built.d.ts': 'export declare class Built { d: 1 }',
    'src/shapes.ts': `import type { Square } from './deep/square.js';
      export type Hidden = Square;
      export namespace Round { export class Circle { c = 1 } }`,
    'src/samples.ts': `import { Subject } from 'rxjs';
      import Plain from './plain.js';
      import { Round } from './shapes.js';
      import { Square } from './deep/square.js';
      import { Built } from './built.js';
      export const samples = [new Plain(), new Round.Circle(), new Square(), new Subject(), new Built(), {}];`,
  });
  expect(output).toEqual(['default', 'namespace', 'alias', 'package', 'declared']);
});

it('reads every kind of script, with a byte-order mark and CRLF', async () => {
  const kinds = ['tsx', 'mts', 'cts', 'js', 'jsx'];
  const files = kinds.map((kind) => [
    `src/as-${kind}.${kind}`,
    `\uFEFF// é😀\r\nimport { Receive } from 'apollo-rxbus';\r\nexport default class {\r\n` +
      `  @Receive(\r\n'a')\r\n  on() { console.log('${kind}'); }\r\n` +
      `${kind.endsWith('x') ? "view() { return <p>it's</p>; }" : ''}}`,
  ]);
  const main = kinds.map((it) => `import ${it} from './as-${it}.${it}'; bus.bind(new ${it}());`);
  const output = await outputOf(`${main.join('\n')} bus.send('a');`, Object.fromEntries(files));
  expect(output).toEqual(kinds);
});
