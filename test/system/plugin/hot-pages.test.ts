import { describe, expect, it } from 'vitest';
import { tsconfig } from '../bundlers/app.js';
import { serve, useChromium } from './dev-page.js';

useChromium();

const ACCEPT = 'import.meta.hot.accept();';
const DEFINE = `customElements.define('home-page', Home);`;
const DOM = { 'tsconfig.json': tsconfig({ lib: ['es2022', 'dom'] }) };
const TEMPLATE = { 'src/home.html': '<h1>old</h1><button>Pay</button>' };

const MAIN = `import { browserHistory, createRouter } from 'apollo-rxbus/router';
  import { routes } from './routes.generated';
  root.innerHTML = '<a href="/other">Other</a><a href="/">Home</a><main></main>';
  const outlet = document.querySelector('main');
  void createRouter({ routes, history: browserHistory(), outlet }).start();`;

const OTHER = `import { Route } from 'apollo-rxbus/router';
  @Route('/other') export class Other {
    enter() { log.push('other'); document.querySelector('main').innerHTML = '<h1>other</h1>'; }
  }`;

const home = (isElement: boolean, after: string) => `import { Route } from 'apollo-rxbus/router';
  import { OnClick, View } from 'apollo-rxbus/view';
  import html from './home.html?raw';
  @Route('/') @View('./home.html') export class Home ${isElement ? 'extends HTMLElement' : ''} {
    enter() { ${isElement ? 'this' : "document.querySelector('main')"}.innerHTML = html; }
    @OnClick('button') pay() { log.push('v1'); }
  }
  ${after}`;

type Dev = Awaited<ReturnType<typeof serve>>;

const shown = ({ page }: Dev, name: string) => page.getByRole('heading', { name }).waitFor();

async function click({ page }: Dev, text: string) {
  await page.evaluate('log.length = 0');
  await page.getByText(text, { exact: true }).click();
  return page.evaluate('log');
}

async function serveSite(page: string, afterMain: string) {
  const dev = await serve({
    ...DOM,
    ...TEMPLATE,
    'src/home.ts': page,
    'src/other.ts': OTHER,
    'src/main.ts': MAIN + afterMain,
  });
  await shown(dev, 'old');
  return dev;
}

describe('a page', () => {
  it.each([
    ['an element that accepts', home(true, DEFINE + ACCEPT), ''],
    ['an element, under a start-up module that accepts', home(true, DEFINE), ACCEPT],
    [
      'an element defined once',
      home(true, `if (!customElements.get('home-page')) ${DEFINE}`),
      ACCEPT,
    ],
    ['another class that accepts', home(false, ACCEPT), ''],
  ])('reloads with its new template and code, and says why: %s', async (_case, page, main) => {
    const dev = await serveSite(page, main);
    await dev.updateByReload('src/home.html', 'old', 'new');
    await shown(dev, 'new');
    await dev.updateByReload('src/home.ts', 'v1', 'v2');
    await shown(dev, 'new');
    expect(await click(dev, 'Pay')).toEqual(['v2']);
    const reason = expect.stringMatching(/Reloading: .*Home/);
    expect([dev.warnings, dev.errors]).toEqual([[reason, reason], []]);
  });

  it('is drawn again by one new router when the start-up module accepts', async () => {
    const dev = await serveSite(home(false, ''), ACCEPT);
    await dev.update('src/home.html', 'old', 'new');
    await shown(dev, 'new');
    expect(await click(dev, 'Pay')).toEqual(['v1']);

    await click(dev, 'Other');
    await shown(dev, 'other');
    expect(await dev.page.evaluate('log')).toEqual(['other']);
    await dev.page.goBack();
    await shown(dev, 'new');
    await dev.page.evaluate('log.length = 0');
    await dev.page.goForward();
    await shown(dev, 'other');
    expect([await dev.page.evaluate('log'), dev.warnings, dev.errors]).toEqual([['other'], [], []]);
  });

  it('has its new template when it is shown again', async () => {
    const dev = await serveSite(home(false, ACCEPT), '');
    await click(dev, 'Other');
    await shown(dev, 'other');
    await dev.update('src/home.html', 'old', 'new');
    await dev.page.getByText('Home').click();
    await shown(dev, 'new');
  });
});

describe('a view', () => {
  const CART = `import { OnClick, View } from 'apollo-rxbus/view';
    @View('./home.html') export class Cart { @OnClick('button') pay() { log.push('v1'); } }`;

  it('is replaced by the module that draws and binds it', async () => {
    const dev = await serve({
      ...DOM,
      ...TEMPLATE,
      'src/main.ts': `import html from './home.html?raw'; ${CART}
        root.innerHTML = html; bus.bind(new Cart(), { root }); ${ACCEPT}`,
    });
    await dev.update('src/home.html', 'old', 'new');
    await shown(dev, 'new');
    await dev.update('src/main.ts', 'v1', 'v2');
    expect([await click(dev, 'Pay'), dev.warnings]).toEqual([['v2'], []]);
  });

  it('reloads for a template that no module imports', async () => {
    const dev = await serve({
      ...DOM,
      'public/home.html': TEMPLATE['src/home.html'],
      'src/main.ts': `${CART.replace('./home', '../public/home')}
        root.innerHTML = await (await fetch('/home.html')).text();`,
    });
    await dev.updateByReload('public/home.html', 'old', 'new');
    await shown(dev, 'new');
  });
});

it('takes a second define of an unchanged element, and reloads for a changed one', async () => {
  const dev = await serve({
    ...DOM,
    'src/home.ts': `export class Home extends HTMLElement { connectedCallback() { this.innerHTML = '<h1>old</h1>'; } }`,
    'src/main.ts': `import { Receive } from 'apollo-rxbus'; import { Home } from './home'; ${DEFINE}
      root.replaceChildren(new Home());
      bus.bind(new (class Badge { @Receive('ping') ping() { log.push('v1'); } })()); ${ACCEPT}`,
  });
  await dev.update('src/main.ts', 'v1', 'v2');
  expect(await dev.send()).toEqual(['v2']);
  await dev.updateByReload('src/home.ts', 'old', 'new');
  await shown(dev, 'new');
  expect(dev.errors).toEqual([]);
});
