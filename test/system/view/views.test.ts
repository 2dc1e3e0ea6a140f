import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, BrowserContext, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { createApp, FIXTURES } from './app.js';

// In the page.
declare const app: any, view: any, inner: any, root: HTMLElement;

const CART = readFileSync(join(FIXTURES, 'cart.html'), 'utf8');
const FOLDERS = `
  <div class="folder" id="nested"><b class="name">inner</b></div>
  <b class="name">outer</b>`;

let browser: Browser, context: BrowserContext;
beforeAll(async () => {
  browser = await launchChromium();
  context = await browser.newContext({ hasTouch: true });
});
afterAll(() => browser?.close());

async function open(script: string, html: string, type?: string) {
  const page = await openPage(context, 'about:blank');
  await page.setContent(`<!doctype html><main id="root">${html}</main>`);
  await page.addScriptTag({ content: script });
  if (type) await page.evaluate(`app.bus.bind(window.view = new app.${type}(), { root }), 0`);
  return page;
}

const callsOf = (page: Page) => page.evaluate(() => view.calls);

async function centreOf(page: Page, selector: string) {
  const { x, y, width, height } = (await page.locator(selector).boundingBox())!;
  return { x: x + width / 2, y: y + height / 2 };
}

/** The browser's own list of the listeners on the window, the document and every node. */
async function listenersOf(page: Page) {
  const session = await context.newCDPSession(page);
  const types: string[] = [];
  for (const expression of ['window', 'document']) {
    const { result } = await session.send('Runtime.evaluate', { expression });
    const query = { objectId: result.objectId!, depth: -1, pierce: true };
    const { listeners } = await session.send('DOMDebugger.getEventListeners', query);
    types.push(...listeners.map(({ type }) => type));
  }
  await session.detach();
  return types.sort();
}

describe.each([
  ['central', 'standard'],
  ['central', 'legacy'],
  ['inline', 'standard'],
  ['inline', 'legacy'],
])('with %s output and %s decorators', (output, decorators) => {
  let script: string, project: Awaited<ReturnType<typeof createApp>>;
  beforeAll(async () => {
    project = await createApp(`${output}-${decorators}`, decorators);
    if (output === 'central') await project.generate();
    script = await project.bundle(output);
    await project.typeCheck();
  });

  test('a field is read before its element exists, and again after', async () => {
    const page = await open(script, '', 'Cart');
    await expect(page.evaluate(() => view.total)).rejects.toThrow('Cart.total finds no "#total"');
    const absent = await page.evaluate(() => [view.coupon, view.couponOrNull, view.rows]);
    expect(absent).toEqual([undefined, null, []]);

    const ids = await page.evaluate((html) => {
      root.innerHTML = `${html}<input class="coupon" id="code">`;
      return [view.total, view.sameTotal, view.coupon, ...view.rows].map(({ id }) => id);
    }, CART);
    expect(ids).toEqual(['total', 'total', 'code', 'mug', 'pot']);
  });

  test('a sticky replay finds the fields, and so does a handler that outlives unbind', async () => {
    const page = await open(script, CART);
    const total = await page.evaluate(() => {
      const cart = new app.Cart();
      app.bus.sendSticky('total', 7);
      app.bus.bind(cart, { root }).unbind();
      return cart.total.value;
    });
    expect(total).toBe('7');
  });

  test("a base class's constructor may bind", async () => {
    const page = await open(script, CART);
    await page.evaluate('window.view = new app.BoundByBase(app.bus, root), 0');
    expect(await page.evaluate(() => view.total.id)).toBe('total');
  });

  test('a button added later works, and a click inside it gives the button', async () => {
    const page = await open(script, '', 'Cart');
    await page.evaluate((html) => (root.innerHTML = html), CART);
    await page.click('.pay i');
    expect(await callsOf(page)).toEqual(['pay i button']);
  });

  test('drops a second click or submit during a save, and stays on the page', async () => {
    const page = await open(script, CART, 'Cart');
    await page.evaluate(() => void (view.saved = new Promise((done) => (view.finish = done))));
    await page.dblclick('.pay i');
    await page.dblclick('.send');
    expect([await callsOf(page), page.url()]).toEqual([['pay i button', 'submit'], 'about:blank']);

    await page.evaluate(() => (view.finish(), app.bus.drain()));
    await page.click('.pay i');
    expect(await callsOf(page)).toHaveLength(3);
  });

  test('hears the window and the document, also with no root', async () => {
    const page = await open(script, CART, 'Cart');
    await page.evaluate('app.bus.bind(window.inner = new app.Shortcuts()), 0');
    await page.keyboard.press('a');
    await page.evaluate(() => document.dispatchEvent(new Event('custom')));
    expect(await page.evaluate(() => [view.calls, inner.calls])).toEqual([
      ['keydown', 'custom'],
      ['a'],
    ]);
  });

  test('cancels a wheel event on the window, where listeners are passive by default', async () => {
    const page = await open(script, '', 'Zoom');
    const wheel = () =>
      root.dispatchEvent(new WheelEvent('wheel', { bubbles: true, cancelable: true }));
    expect(await page.evaluate(wheel)).toBe(false);
  });

  test('a decorated override replaces the binding, and a plain one keeps it', async () => {
    const page = await open(script, `${CART}<button class="gift">Gift</button>`, 'GiftCart');
    for (const selector of ['.pay', '.gift', '#mug span']) await page.click(selector);
    expect(await callsOf(page)).toEqual(['gift', 'open gift']);
  });

  test('a failure goes to onError', async () => {
    const page = await open(script, CART, 'Cart');
    await page.click('.broken');
    expect(await page.evaluate(() => app.errors)).toEqual(['Cart.fail click Error: no paper']);
  });

  test('after unbind no listener is left, even in mid-press, and the object is collected', async () => {
    const page = await open(script, CART);
    await page.hover('#mug span');
    const before = await listenersOf(page);
    await page.evaluate('app.bus.bind(window.view = new app.Cart(), { root }), 0');
    await page.mouse.down();
    // This click never reaches the row, which was waiting for it.
    await page.evaluate(() => root.querySelector<HTMLElement>('.remove')!.click());
    expect(await listenersOf(page)).toContain('pointermove');

    await page.evaluate('app.bus.unbind(view); window.view = new WeakRef(view); 0');
    expect(await listenersOf(page)).toEqual(before);
    const isCollected = () => page.requestGC().then(() => page.evaluate(() => !view.deref()));
    await expect.poll(isCollected).toBe(true);
  });

  test.each([
    ['Malformed', 'the selector "a[" of Malformed.never must be valid CSS'],
    ['Quoter', 'quote'],
  ])('a bind of %s fails and leaves nothing behind', async (type, message) => {
    const page = await open(script, FOLDERS, 'Folder');
    await page.evaluate(() => void app.bus.respond('quote', () => 0));
    const before = await listenersOf(page);
    const bind = `app.bus.bind(window.inner = new app.${type}(), { root: nested })`;
    await expect(page.evaluate(bind)).rejects.toThrow(message);
    expect(await listenersOf(page)).toEqual(before);
    const left = await page.evaluate(() => [app.bus.isBound(inner), inner.name, view.names.length]);
    expect(left).toEqual([false, undefined, 2]);
  });

  if (output === 'inline' && decorators === 'standard') {
    test('a #private method is a handler', async () => {
      await project.edit('views.ts', ' rename(', ' #rename(');
      const page = await open(await project.bundle(output), FOLDERS, 'Folder');
      await page.click('text=outer');
      expect(await callsOf(page)).toEqual(['rename outer']);
    });
  }

  if (output === 'central') {
    test.each([
      ['a changed selector', "@BindView('.name')", "@BindView('.title')"],
      ['a changed option', "@OnClick('.name')", "@OnClick('.name', { backpressure: 'drop' })"],
      [
        'a new field',
        'names!: HTMLElement[];',
        "names!: HTMLElement[]; @BindView('p') p!: Element;",
      ],
      ['a removed decorator', "@BindViews('.name') names", '/* plain */ names'],
    ])('a binder is stale after %s', async (_, from, to) => {
      await project.edit('views.ts', from, to);
      const stale = await project.bundle(output).finally(() => project.edit('views.ts', to, from));
      await expect(open(stale, FOLDERS, 'Folder')).rejects.toThrow(/stale binder for Folder\./);
    });
  }
});

describe('in the page', () => {
  let script: string;
  beforeAll(async () => {
    script = await (await createApp('page', 'standard')).bundle('inline');
  });

  test.each(['undefined', '{}', 'root.children'])('refuses the root %s', async (value) => {
    const page = await open(script, '');
    const bind = page.evaluate(`app.bus.bind(new app.Cart(), { root: ${value} })`);
    await expect(bind).rejects.toThrow('the root of Cart must be an element');
  });

  test('an inner handler comes first, and can stop the event', async () => {
    const page = await open(script, CART, 'Cart');
    await page.click('.remove');
    await page.click('#mug span');
    expect(await callsOf(page)).toEqual(['remove', 'open mug']);
  });

  test('an event that does not bubble arrives only from the element itself', async () => {
    const page = await open(script, '<li class="hover"><b>one</b> <i>two</i></li>', 'Cart');
    await page.hover('b');
    await page.hover('i');
    expect(await callsOf(page)).toEqual(['enter']);
  });

  test.each([
    ['before bind', 'fill(); app.bus.bind(view)', 'X-FIELD'],
    ['after bind', 'app.bus.bind(view); fill()', 'X-FIELD'],
    [
      'much later',
      'app.bus.bind(view); await new Promise((go) => setTimeout(go)); fill()',
      'X-FIELD',
    ],
    ['closed', 'app.bus.bind(view, { root: fill("closed") })', '#document-fragment'],
  ])('focus and change arrive once from a shadow root attached %s', async (_, steps, name) => {
    const page = await open(script, '<x-field id="view"></x-field>');
    await page.evaluate(`(async () => {
      const innerHTML = '<input id="dark" type="checkbox">';
      const fill = (mode = 'open') => Object.assign(view.attachShadow({ mode }), { innerHTML });
      ${steps};
    })()`);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Space');
    expect(await callsOf(page)).toEqual([
      'focus dark',
      'click dark',
      'change dark',
      `root ${name}`,
    ]);
  });

  test('an element has its shadow root and its slotted children, and unbinds from both', async () => {
    const page = await open(script, '<x-field id="view"><input id="light" type="radio"></x-field>');
    await page.hover('#light');
    const before = await listenersOf(page);
    const ids = await page.evaluate(() => {
      view.attachShadow({ mode: 'open' }).innerHTML = '<input id="dark"><slot></slot>';
      app.bus.bind(view);
      return view.inputs.map(({ id }) => id);
    });
    expect(ids).toEqual(['dark', 'light']);
    await page.click('#light');
    expect(await callsOf(page)).toEqual([
      'focus light',
      'click light',
      'change light',
      'root X-FIELD',
    ]);
    await page.evaluate(() => app.bus.unbind(view));
    expect(await listenersOf(page)).toEqual(before);
  });

  describe('a component inside one of its own kind', () => {
    async function openFolders() {
      const page = await open(script, FOLDERS, 'Folder');
      await page.evaluate('app.bus.bind(window.inner = new app.Folder(), { root: nested }), 0');
      return page;
    }
    const namesOf = (page: Page) =>
      page.evaluate(() => [view, inner].map(({ names }) => names.map((name) => name.textContent)));

    test('has its own elements until it unbinds, and its root belongs to the outer one', async () => {
      const page = await openFolders();
      expect(await namesOf(page)).toEqual([['outer'], ['inner']]);
      expect(await page.evaluate(() => [view.name.textContent, view.folders[0].id])).toEqual([
        'outer',
        'nested',
      ]);
      await page.click('text=inner');
      await page.click('text=outer');
      expect(await page.evaluate(() => [view.calls, inner.calls])).toEqual([
        ['select nested', 'rename outer'],
        ['rename inner'],
      ]);
      await page.evaluate(() => app.bus.unbind(inner));
      expect((await namesOf(page))[0]).toEqual(['inner', 'outer']);
    });

    test('keeps the click that unbinds it', async () => {
      const page = await openFolders();
      await page.evaluate(() => void (inner.rename = () => app.bus.unbind(inner)));
      await page.click('text=inner');
      expect(await callsOf(page)).toEqual(['select nested']);
    });
  });

  describe('a press', () => {
    const untilMenu = (page: Page) =>
      expect.poll(() => callsOf(page), { timeout: 10_000 }).not.toEqual([]);

    /** The page's timers then move only by `page.clock.runFor`. */
    async function openWithClock() {
      const still = await browser.newContext({ hasTouch: true });
      await still.clock.install({ time: 0 });
      await still.clock.pauseAt(60_000);
      const page = await openPage(still, 'about:blank');
      await page.setContent(`<!doctype html><main id="root">${CART}</main>`);
      await page.addScriptTag({ content: script });
      await page.evaluate('app.bus.bind(window.view = new app.Cart(), { root }), 0');
      return page;
    }

    test('held with the mouse is a long click, follows no link, and spares the next click', async () => {
      const page = await open(script, CART, 'Cart');
      await page.hover('#pot a');
      await page.mouse.down();
      await untilMenu(page);
      await page.mouse.up();
      expect([await callsOf(page), page.url()]).toEqual([['menu pot mouse'], 'about:blank']);
      await page.click('.pay i');
      expect(await callsOf(page)).toEqual(['menu pot mouse', 'pay i button']);
    });

    test('held with a finger is a long click, and spares the next tap', async () => {
      const page = await open(script, CART, 'Cart');
      const session = await context.newCDPSession(page);
      const touchPoints = [await centreOf(page, '#mug span')];
      await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
      await untilMenu(page);
      await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
      await page.tap('.pay i');
      await expect.poll(() => callsOf(page)).toEqual(['menu mug touch', 'pay i button']);
    });

    test('that is short is a click', async () => {
      const page = await openWithClock();
      const { x, y } = await centreOf(page, '#mug span');
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.clock.runFor(499);
      await page.mouse.up();
      await page.clock.runFor(1000);
      expect(await callsOf(page)).toEqual(['open mug']);
    });

    test.each([
      ['trembles', 'left', 3, ['menu mug mouse']],
      ['drags', 'left', 30, []],
      ['uses another button', 'middle', 0, []],
    ] as const)('that %s', async (_, button, drift, calls) => {
      const page = await openWithClock();
      const { x, y } = await centreOf(page, '#mug span');
      await page.mouse.move(x, y);
      await page.mouse.down({ button });
      await page.mouse.move(x + drift, y);
      await page.clock.runFor(500);
      expect(await callsOf(page)).toEqual(calls);
    });

    test("takes the place of a phone's own menu, once", async () => {
      const page = await openWithClock();
      const session = await page.context().newCDPSession(page);
      const touchPoints = [await centreOf(page, '#mug span')];
      await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
      const opens = await page.evaluate(() =>
        root.dispatchEvent(new MouseEvent('contextmenu', { bubbles: true, cancelable: true })),
      );
      await page.clock.runFor(500);
      expect([opens, await callsOf(page)]).toEqual([false, ['menu mug touch']]);
    });
  });
});
