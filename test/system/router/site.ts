import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { TestProject, tsconfig } from '../../codegen/support/project.js';

function page(name: string, route: string, members = '') {
  return `import { Receive } from 'apollo-rxbus';
    import { Param, Route, type CurrentRoute } from 'apollo-rxbus/router';
    @Route(${route})
    export class ${name} extends HTMLElement {
      ${members}
      @Receive('route.changed', 'sticky') draw({ href }: CurrentRoute) {
        this.dataset.heard = (this.dataset.heard ?? '') + href + ' ';
        this.innerHTML ||= '<h1>${name}</h1><p style="margin: 3000px 0" id="é">Middle</p>End';
      }
    }
    customElements.define('x-${name.toLowerCase()}', ${name});`;
}

const SOURCES = {
  'tsconfig.json': tsconfig({ lib: ['es2022', 'dom'] }),
  'src/home.ts': page('Home', "'/'"),
  'src/user.ts': page('User', "'/users/:name'", '@Param() name!: string;'),
  'src/login.ts': page('Login', "'/login'"),
  'src/admin.ts': page('Admin', "'/admin', { meta: { login: true } }"),
  'src/nameless.ts': `import { Route } from 'apollo-rxbus/router';
    @Route('/nameless') export class Nameless extends HTMLElement {}`,
  'src/plain.ts': `import { Route } from 'apollo-rxbus/router';
    import { OnClick } from 'apollo-rxbus/view';
    @Route('/plain') export class Plain {
      clicks = 0;
      @OnClick('button') count() { this.clicks++; }
    }`,
  'src/main.ts': `import { Apollo } from 'apollo-rxbus';
    import { browserHistory, createRouter, hashHistory, redirect } from 'apollo-rxbus/router';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    import { routes } from './routes.generated.js';
    const errors: string[] = [];
    const bus = new Apollo({ onError: (error) => errors.push(String(error)) });
    bus.init(SubscriberBinderImpl.instance());
    const history = location.pathname === '/hash.html' ? hashHistory() : browserHistory({ base: '/app/' });
    const router = createRouter({ routes, history, bus, outlet: document.querySelector('main')! });
    router.intercept(({ to }) => (to.meta.login && !sessionStorage.user ? redirect('/login') : undefined));
    router.scheme('shop', (url) => url.pathname);
    Object.assign(window, { router, errors, started: router.start() });`,
};

const HTML = `<!doctype html><meta charset="utf-8"><title>Site</title><link rel="icon" href="data:,">
  <script type="module" src="/assets/main.js"></script>
  <nav style="position: fixed; top: 0; right: 0"></nav><main></main>`;

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { origin, close: () => server.close().closeAllConnections() };
}

/** A generated and bundled app under `/app/` and at `/hash.html`, and a second site to link to. */
export async function startSite(project = new TestProject(SOURCES)) {
  project.generate();
  const { outputFiles } = await build({
    entryPoints: [project.path('src/main.ts')],
    outdir: 'assets',
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  const scripts = new Map(outputFiles.map(({ path, text }) => [`/assets/${basename(path)}`, text]));
  const own = await serve(({ url }, response) => {
    const isApp = /^\/(app\b(?!\/report|\/files|.*\.pdf)|hash\.html)/.test(url!);
    response.setHeader('content-type', scripts.has(url!) ? 'text/javascript' : 'text/html');
    response.end(scripts.get(url!) ?? (isApp ? HTML : '<h1>Server</h1>'));
  });
  const other = await serve((_request, response) => {
    response.setHeader('content-type', 'text/html').end('<h1>Other</h1>');
  });
  const close = () => [own, other].forEach((server) => server.close());
  return { origin: own.origin, otherOrigin: other.origin, scripts, close };
}

export type Site = Awaited<ReturnType<typeof startSite>>;

/** A tab for the running test, which can reach the two sites and nothing else. */
export async function openTab(browser: Browser, site: Site, path: string) {
  const context = await browser.newContext();
  const problems: string[] = [];
  await context.route(
    ({ origin }) => origin !== site.origin && origin !== site.otherOrigin,
    (route) => (problems.push(`a request for ${route.request().url()}`), route.abort()),
  );
  const page = await context.newPage();
  page.on('pageerror', (error) => problems.push(String(error)));
  onTestFinished(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  const documents: string[] = [];
  page.on('request', (request) => {
    if (request.isNavigationRequest()) documents.push(request.url().replace(site.origin, ''));
  });
  await page.goto(site.origin + path);

  const run = (script: string) => page.evaluate<any>(script);
  await run('started');
  const eventually = (script: string) => expect.poll(() => run(script), { timeout: 20_000 });
  return {
    context,
    page,
    /** The URLs that were loaded in full. */
    documents,
    run,
    eventually,
    /** Waits for the heading, and for the address bar. */
    async shows(heading: string, href: string) {
      const state = `[document.querySelector('h1')?.textContent, location.href]`;
      await eventually(state).toEqual([heading, site.origin + href]);
    },
    async click(attributes: string, options = {}) {
      const link = `<a ${attributes}><i>link</i></a>`;
      await page.locator('nav').evaluate((nav, html) => (nav.innerHTML = html), link);
      await page.click('nav i', options);
    },
  };
}
