import { describe, expect, test } from 'vitest';
import { IMPORT, subscriber, TestProject, tsconfig } from './support/project.js';

const INIT = `import { SubscriberBinderImpl } from './apollo.generated.js';
  Apollo.get().init(SubscriberBinderImpl.instance());`;
const DONE = "declare const console: any; console.log('true');";
const BUS = { 'src/bus.ts': `${IMPORT} ${INIT} export const bus = Apollo.get();` };
const FROM_BUS = "import { bus } from './bus.js';";

const session = (members: string, after: string, before = '') =>
  `${subscriber(`@Receive('a') on() {} ${members}`, before, 'Session')}${after}`;
const SELF_BINDING = 'constructor() { Apollo.get().bind(this); }';
const SINGLETON = 'export const session = new Session();';
const CARTS = {
  ...BUS,
  'src/cart.ts': subscriber("@Receive('a') on() { bus.send('b'); }", FROM_BUS, 'Cart'),
  'src/gift-cart.ts': `${IMPORT} import { Cart } from './cart.js';\nexport class GiftCart extends Cart { @Receive('c') wrap() {} }`,
};

/** The warnings, once the program has shown that it crashes exactly when there is one. */
function warningsOf(files: Record<string, string | object>, main: string) {
  const project = new TestProject({ ...files, 'src/main.ts': `${IMPORT} ${main} ${DONE}` });
  const warnings = project.problems();
  expect(project.problems(), 'once the binder is there').toEqual(warnings);
  if (warnings.length) expect(() => project.run()).toThrow(/Error/);
  else expect(project.run()).toBe(true);
  return warnings;
}

describe('binding while a module loads', () => {
  test('names the place, the cause and the mend', () => {
    expect(warningsOf({ 'src/session.ts': session(SELF_BINDING, SINGLETON) }, INIT)).toEqual([
      'src/session.ts:5:24 - warning bound-before-init: this binds Session while its module loads, before src/main.ts can call init(); bind it after init(), from the entry module or in a function, or use the bundler plugin',
    ]);
  });

  test.each([
    ['by a call', session('', `${SINGLETON} Apollo.get().bind(session);`)],
    ['in a field', session('binder = Apollo.get().bind(this);', 'export default new Session();')],
    ['in a subclass', session(SELF_BINDING, 'class Guest extends Session {} new Guest();')],
    ['in a static field', session(`${SELF_BINDING} static shared = new this();`, '')],
    [
      'in a base class',
      session('', SINGLETON, `class Base { ${SELF_BINDING} }`).replace(
        'Session {',
        'Session extends Base {',
      ),
    ],
  ])('is found %s', (_, source) => {
    expect(warningsOf({ 'src/session.ts': source }, INIT)).toEqual([
      expect.stringContaining('bound-before-init'),
    ]);
  });

  test.each([
    ['before', `import './store.js'; import './bus.js';`, 1],
    ['after', `import './bus.js'; import './store.js';`, 0],
  ])('in a module that runs %s the one with init', (_, main, count) => {
    const store = `import { Session } from './session.js'; ${SINGLETON}`;
    const files = { ...BUS, 'src/session.ts': session(SELF_BINDING, ''), 'src/store.ts': store };
    expect(warningsOf(files, main)).toHaveLength(count);
  });

  test.each([
    ['a function', session(SELF_BINDING, 'export const open = () => new Session();')],
    ['Function.bind', session('constructor() { this.on = this.on.bind(this); }', SINGLETON)],
  ])('is not mistaken for %s', (_, source) => {
    expect(warningsOf({ 'src/session.ts': source }, INIT)).toEqual([]);
  });
});

describe('an import cycle through the binder', () => {
  test('names the place, the cause and the mend', () => {
    expect(warningsOf(CARTS, "import './cart.js';")).toEqual([
      'src/gift-cart.ts:2:31 - warning binder-cycle: Cart is used before src/cart.ts has run, because the binder closes an import cycle (src/main.ts → src/cart.ts → src/bus.ts → src/apollo.generated.ts → src/gift-cart.ts); import the binder and call init() in the entry module instead of src/bus.ts, or use the bundler plugin',
    ]);
  });

  test('is gone after that mend', () => {
    const files = { ...CARTS, 'src/bus.ts': `${IMPORT} export const bus = Apollo.get();` };
    expect(warningsOf(files, `import './cart.js'; ${INIT}`)).toEqual([]);
  });

  test('is found through an index', () => {
    const files = {
      ...CARTS,
      'src/index.ts': "export * from './cart.js';",
      'src/gift-cart.ts': CARTS['src/gift-cart.ts'].replace('./cart', './index'),
    };
    expect(warningsOf(files, "import './index.js';")).toEqual([
      expect.stringContaining('Cart is used before'),
    ]);
  });

  test('is found where a barrel has yet to reach a base class', () => {
    const files = {
      ...BUS,
      'src/index.ts': ['bus', 'base', 'cart'].map((it) => `export * from './${it}.js';`).join('\n'),
      'src/base.ts': 'export class Base {}',
      'src/cart.ts': `${IMPORT} import { Base } from './index.js';
        export class Cart extends Base { @Receive('a') on() {} }`,
    };
    const expected = [expect.stringContaining('binder-cycle: Base is used before src/base.ts')];
    expect(warningsOf(files, "import './index.js';")).toEqual(expected);
    expect(new TestProject(files).problems(), 'in a library').toEqual(expected);
  });

  test('is found where a constructor reads the bus', () => {
    const source = session('constructor() { bus.bind(this); }', SINGLETON, FROM_BUS);
    const files = { ...BUS, 'src/session.ts': source };
    expect(warningsOf(files, "import './bus.js';")).toEqual([
      expect.stringContaining('bus is used before src/bus.ts'),
    ]);
    expect(warningsOf(files, "import './session.js';")).toEqual([]);
  });

  test.each([
    ['the bus loads first', "import './bus.js'; import './cart.js';"],
    [
      'only a type is imported first',
      "import { Cart } from './cart.js'; import './bus.js'; let cart: Cart;",
    ],
  ])('does no harm if %s', (_, main) => {
    expect(warningsOf(CARTS, main)).toEqual([]);
  });
});

// The real tools are run in test/system/plugin/toolchains.test.ts.
describe('decorators that nothing compiles', () => {
  const installed = (name: string, version: string) => ({
    [`node_modules/${name}/package.json`]: { version },
  });
  const VITE = { ...installed('vite', '8.0.0'), 'vite.config.ts': 'export default {};' };
  const problemsWith = (files: object, inline = false) =>
    new TestProject({ 'src/shop.ts': subscriber("@Receive('a') on() {}"), ...files }).problems({
      inline,
    });

  test.each([
    [1, {}, {}],
    [1, { noEmit: true, experimentalDecorators: true }, { scripts: { check: 'tsc' } }],
    [1, {}, { scripts: { build: 'tsc', start: 'node --watch src/main.ts' } }],
    [0, {}, { scripts: { build: 'tsc', start: 'node dist/main.js' } }],
    [0, { noEmit: true }, { scripts: { start: 'node --import tsx src/main.ts' } }],
  ])('gives %i warning for erasableSyntaxOnly with %j and %j', (count, options, manifest) => {
    const config = tsconfig({ erasableSyntaxOnly: true, ...options });
    expect(problemsWith({ 'tsconfig.json': config, 'package.json': manifest })).toEqual(
      Array(count).fill(expect.stringMatching(/uncompiled-decorators: .*run them with tsx/)),
    );
  });

  test.each([
    [
      /^tsconfig\.json:1:21 .*"target": "esnext"/,
      { 'tsconfig.json': tsconfig({ target: 'ESNext' }) },
    ],
    [/^vite\.config\.ts .*apollo-rxbus\/vite/, VITE],
    [
      /^package\.json .*tsdown .*apollo-rxbus\/rollup/,
      { ...installed('tsdown', '0.21.0'), 'package.json': { scripts: { build: 'tsc && tsdown' } } },
    ],
  ])('are a warning: %s', (message, files) => {
    expect(problemsWith(files)).toEqual([expect.stringMatching(message)]);
    expect(problemsWith(files, true)).toEqual([]);
  });

  test.each([
    { 'tsconfig.json': tsconfig({ target: 'esnext', noEmit: true }) },
    { 'tsconfig.json': tsconfig({ target: 'esnext', useDefineForClassFields: false }) },
    { ...VITE, 'tsconfig.json': tsconfig({ target: 'esnext', experimentalDecorators: true }) },
    { ...VITE, ...installed('vite', '7.3.0') },
    { ...VITE, 'vite.config.ts': "import apollo from 'apollo-rxbus/vite';" },
    { ...VITE, 'vite.config.ts': "import babel from '@rolldown/plugin-babel';" },
    { ...installed('vite', '8.0.0'), 'package.json': { scripts: { test: 'vitest' } } },
    { ...installed('vite', '8.0.0'), 'package.json': { scripts: { site: 'vite build site' } } },
    { ...VITE, 'src/shop.ts': 'export {};' },
  ])('are not suspected where they may be compiled: %#', (files) => {
    expect(problemsWith(files)).toEqual([]);
  });
});
