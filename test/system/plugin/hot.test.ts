import { describe, expect, it } from 'vitest';
import { tsconfig } from '../bundlers/app.js';
import { serve, useChromium } from './dev-page.js';

useChromium();

const subscriber = (members = '', after = '') => `import { Receive, Respond } from 'apollo-rxbus';
export class Panel {
  constructor(readonly name = 'a') {}
  @Receive('ping') ping() { log.push(this.name + ' v1'); }
  @Respond('version') version() { return 'v1'; }
  ${members}
}
${after}`;
const withoutResponder = (text: string) => text.replace(/@Respond.*/, '');

const ACCEPT = 'import.meta.hot.accept();';
const KEEPER = `import { Panel } from './panel'; window.binder = bus.bind((window.panel = new Panel()));`;

describe.each([false, true])('with experimentalDecorators: %s', (experimentalDecorators) => {
  it.each([
    [
      'a module that accepts itself binds at top level',
      `bus.bind(new Panel()); ${ACCEPT}`,
      `import './panel';`,
    ],
    [
      'an importer accepts itself',
      '',
      `import { Panel } from './panel'; bus.bind(new Panel()); ${ACCEPT}`,
    ],
    [
      'an importer binds anew in its accept callback',
      '',
      `import { Panel } from './panel';
      bus.bind(new Panel());
      import.meta.hot.accept('./panel', (module) => bus.bind(new module.Panel()));`,
    ],
    ['the instance lives on in a module that does not run again', ACCEPT, KEEPER],
    [
      'the instance lives on in hot.data',
      `bus.bind((import.meta.hot.data.panel ??= new Panel())); ${ACCEPT}`,
      `import './panel';`,
    ],
  ])('one event gives one call, of the new code, when %s', async (_case, after, main) => {
    const dev = await serve({
      'tsconfig.json': tsconfig({ experimentalDecorators }),
      'src/panel.ts': subscriber(
        `@Receive('user', 'sticky') show(user: string) { log.push(user + ' v1'); }`,
        after,
      ),
      'src/main.ts': main,
    });
    expect(await dev.send()).toEqual(['a v1']);
    await dev.page.evaluate(`bus.sendSticky('user', 'ada')`);

    for (const [from, to] of [
      ['v1', 'v2'],
      ['v2', 'v3'],
    ] as const) {
      await dev.update('src/panel.ts', from, to);
      expect(await dev.page.evaluate('log')).toEqual([`ada ${to}`]);
      expect(await dev.send()).toEqual([`a ${to}`]);
      expect(await dev.page.evaluate(`bus.request('version')`)).toBe(to);
    }
    expect(dev.warnings).toEqual([]);
  });
});

describe('an instance that lives on', () => {
  it('is filtered anew after an edit to its undecorated class or to its base', async () => {
    const dev = await serve({
      'src/list.ts': `import { Receive } from 'apollo-rxbus';
        export class List<T> { @Receive('ping') add(item: T) { log.push(item); } }`,
      'src/panel.ts': `import { List } from './list'; export class Panel extends List<string> {} ${ACCEPT}`,
      'src/main.ts': `bus.configure({ mismatch: 'skip' }); ${KEEPER}`,
    });
    const taken = async (tag: string) => [await dev.send(tag, '"a"'), await dev.send(tag, '1')];
    expect(await taken('ping')).toEqual([['a'], []]);
    await dev.update('src/panel.ts', 'string', 'number');
    expect(await taken('ping')).toEqual([[], [1]]);
    await dev.update('src/list.ts', 'ping', 'pong');
    expect([await taken('ping'), await taken('pong')]).toEqual([
      [[], []],
      [[], [1]],
    ]);
  });

  it('follows a changed tag, an added handler and a removed one', async () => {
    const dev = await serve({
      'src/panel.ts': subscriber('// more', ACCEPT),
      'src/main.ts': KEEPER,
    });
    await dev.update('src/panel.ts', "'ping'", "'pong'");
    expect([await dev.send(), await dev.send('pong')]).toEqual([[], ['a v1']]);
    await dev.update(
      'src/panel.ts',
      '// more',
      `/** New. */\n@Receive('extra') extra() { log.push('extra'); }`,
    );
    expect(await dev.send('extra')).toEqual(['extra']);
    await dev.update('src/panel.ts', "@Receive('pong') ping()", 'other()');
    expect(await dev.page.evaluate(`bus.hasObservers('pong')`)).toBe(false);
  });

  it('follows a constant and a type in other files', async () => {
    const dev = await serve({
      'src/tag.ts': `export const TAG = 'one';`,
      'src/size.ts': 'export type Size = number;',
      'src/panel.ts': `import { TAG } from './tag'; import type { Size } from './size';
        ${subscriber('@Receive(TAG) resize(size: Size) { log.push(size); }', ACCEPT)}`,
      'src/main.ts': KEEPER,
    });
    await dev.update('src/tag.ts', 'one', 'two');
    expect([await dev.send('one', '1'), await dev.send('two', '1')]).toEqual([[], [1]]);
    await dev.update('src/size.ts', 'number', 'string');
    expect([await dev.send('two', '1'), await dev.send('two', '"s"')]).toEqual([[], ['s']]);
  });

  it('follows a global type', async () => {
    const dev = await serve({
      'src/globals.d.ts': 'type Size = number;',
      'src/panel.ts': subscriber(`@Receive('size') resize(size: Size) { log.push(size); }`, ACCEPT),
      'src/main.ts': KEEPER,
    });
    await dev.update('src/globals.d.ts', 'number', 'string');
    expect([await dev.send('size', '1'), await dev.send('size', '"s"')]).toEqual([[], ['s']]);
  });

  it('keeps its binder, with its teardowns and signal', async () => {
    const dev = await serve({ 'src/panel.ts': subscriber('', ACCEPT), 'src/main.ts': KEEPER });
    await dev.ready();
    await dev.page.evaluate(`binder.add(() => log.push('teardown'));
      window.stopper = new AbortController();
      void bus.bind(panel, { signal: stopper.signal })`);
    await dev.update('src/panel.ts', 'v1', 'v2');
    const state = '[[...log], binder.closed, bus.isBound(panel)]';
    expect(await dev.page.evaluate(state)).toEqual([[], false, true]);
    expect(await dev.page.evaluate('bus.bind(panel) === binder')).toBe(true);
    expect(await dev.page.evaluate(`stopper.abort(), ${state}`)).toEqual([
      ['teardown'],
      true,
      false,
    ]);
    expect(await dev.send()).toEqual([]);
  });

  it('has the new code by the time of the accept callback', async () => {
    const after = `import.meta.hot.accept(() => bus.send('ping'));`;
    const dev = await serve({ 'src/panel.ts': subscriber('', after), 'src/main.ts': KEEPER });
    await dev.update('src/panel.ts', 'v1', 'v2');
    expect(await dev.page.evaluate('log')).toEqual(['a v2']);
  });

  it.each([
    ['#private members', '#count = 0; count() { return this.#count; }', 'v1', 'v2'],
    ['fields or its constructor changed', `label = 'v1';`, 'v1', 'v2'],
  ])('reloads the page, and says why: %s', async (reason, members, from, to) => {
    const dev = await serve({ 'src/panel.ts': subscriber(members, ACCEPT), 'src/main.ts': KEEPER });
    await dev.updateByReload('src/panel.ts', from, to);
    expect(await dev.send()).toEqual(['a v2']);
    expect(dev.warnings[0]).toContain(reason);
  });

  it('reloads the page if its class is local', async () => {
    const dev = await serve({
      'src/panel.ts': `import { Receive } from 'apollo-rxbus';
        export const make = () => new (class { @Receive('ping') ping() { log.push('v1'); } })(); ${ACCEPT}`,
      'src/main.ts': `import { make } from './panel'; bus.bind(make());`,
    });
    await dev.updateByReload('src/panel.ts', 'v1', 'v2');
    expect(await dev.send()).toEqual(['v2']);
  });
});

describe('several instances', () => {
  const panel = (after = '') => withoutResponder(subscriber('', after));

  it('replaces those that the module makes again, and keeps the rest', async () => {
    const after = `for (const name of ['x', 'y', 'z']) bus.bind(new Panel(name)); ${ACCEPT}`;
    const dev = await serve({ 'src/panel.ts': panel(after), 'src/main.ts': KEEPER });
    await dev.update('src/panel.ts', 'v1', 'v2');
    expect((await dev.send()).sort()).toEqual(['a v2', 'x v2', 'y v2', 'z v2']);
    await dev.update('src/panel.ts', ", 'z'", '');
    expect((await dev.send()).sort()).toEqual(['a v2', 'x v2', 'y v2']);
  });

  it('takes no other instance from code that unbinds its own', async () => {
    const dev = await serve({
      'src/panel.ts': panel(),
      'src/main.ts': `import { Panel } from './panel';
        bus.bind(new Panel('kept'));
        let binder = bus.bind(new Panel('renewed'));
        import.meta.hot.accept('./panel', (module) => {
          binder.unbind();
          binder = bus.bind(new module.Panel('renewed'));
        });`,
    });
    await dev.update('src/panel.ts', 'v1', 'v2');
    expect((await dev.send()).sort()).toEqual(['kept v2', 'renewed v2']);
  });

  it('counts one that a click makes after an update as one more', async () => {
    const after = `window.onclick = () => bus.bind(new Panel()); ${ACCEPT}`;
    const dev = await serve({ 'src/panel.ts': panel(after), 'src/main.ts': `import './panel';` });
    await dev.ready();
    await dev.page.mouse.click(1, 1);
    await dev.update('src/panel.ts', 'v1', 'v2');
    await dev.page.mouse.click(1, 1);
    expect(await dev.send()).toEqual(['a v2', 'a v2']);
  });
});

describe('a module that runs again', () => {
  it('replaces its instance when only the importer was edited', async () => {
    const dev = await serve({
      'src/panel.ts': subscriber(),
      'src/main.ts': `import { Panel } from './panel'; bus.bind(new Panel('old')); ${ACCEPT}`,
    });
    await dev.update('src/main.ts', 'old', 'new');
    expect(await dev.send()).toEqual(['new v1']);
  });

  it('replaces an instance with #private handlers, and one whose class was renamed', async () => {
    const panel = subscriber(
      `@Receive('secret') #secret() { log.push('v1'); }`,
      `bus.bind(new Panel()); ${ACCEPT}`,
    );
    const dev = await serve({ 'src/panel.ts': panel, 'src/main.ts': `import './panel';` });
    await dev.update('src/panel.ts', 'v1', 'v2');
    await dev.update('src/panel.ts', 'Panel', 'Board');
    expect(await dev.send('secret')).toEqual(['v2']);
  });

  it('replaces an instance that it binds later, from a timer', async () => {
    const after = `setTimeout(() => { bus.bind(new Panel()); window.bound = 'v1'; }, 100); ${ACCEPT}`;
    const dev = await serve({
      'src/panel.ts': subscriber('', after),
      'src/main.ts': `import './panel';`,
    });
    await dev.page.waitForFunction('window.bound');
    await dev.update('src/panel.ts', 'v1', 'v2');
    await dev.page.waitForFunction(`bound === 'v2'`);
    expect(await dev.send()).toEqual(['a v2']);
  });

  it('warns of an instance that it no longer makes', async () => {
    const panel = subscriber('', `bus.bind(new Panel()); ${ACCEPT}`);
    const dev = await serve({ 'src/panel.ts': panel, 'src/main.ts': `import './panel';` });
    await dev.update('src/panel.ts', 'bus.bind(new Panel());', '');
    expect(dev.warnings).toEqual([expect.stringMatching(/Panel .*\/src\/panel\.ts .*still bound/)]);
  });

  it('still gets the sticky value and the events of a payload class that it declares', async () => {
    const dev = await serve({
      'src/panel.ts': `import { Receive } from 'apollo-rxbus';
        export class User { name = 'ada'; }
        class Panel {
          @Receive({ type: 'sticky' }) byClass(user: User) { log.push('class v1'); }
          @Receive('user', 'sticky') byTag(user: User) { log.push('tag v1'); }
        }
        bus.bind(new Panel()); ${ACCEPT}`,
      'src/main.ts': `import { User } from './panel';
        bus.postSticky((window.user = new User())); bus.sendSticky('user', user);`,
    });
    await dev.update('src/panel.ts', 'v1', 'v2');
    await dev.update('src/panel.ts', 'v2', 'v3');
    expect(await dev.page.evaluate('log')).toEqual(['class v3', 'tag v3']);
    expect(await dev.page.evaluate('log.length = 0, bus.post(user), log')).toEqual(['class v3']);
  });
});

describe('an edited base class', () => {
  it.each([
    ['the base', ACCEPT, ''],
    ['the subclass', '', ACCEPT],
  ])('reaches a living instance of a subclass when %s accepts', async (_case, base, sub) => {
    const dev = await serve({
      'src/base.ts': subscriber('', base),
      'src/panel.ts': `import { Panel as Base } from './base';
        export class Panel extends Base { ping() { super.ping(); log.push('sub'); } } ${sub}`,
      'src/main.ts': KEEPER,
    });
    await dev.update('src/base.ts', 'v1', 'v2');
    await dev.update('src/base.ts', "'ping'", "'pong'");
    expect([await dev.send(), await dev.send('pong')]).toEqual([[], ['a v2', 'sub']]);
  });
});
