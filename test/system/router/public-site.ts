import { join } from 'node:path';
import { TestProject, tsconfig } from '../../codegen/support/project.js';
import { installFixture } from '../support/project.js';
import { startSite } from './site.js';

const IMPORTS = `import { html, LitElement, type PropertyValues } from 'lit';
  import { Receive } from 'apollo-rxbus';
  import { Param, redirect, Route } from 'apollo-rxbus/router';
  import { BindView, On } from 'apollo-rxbus/view';
  declare const router: any;`;

/** A module for each page, as [the arguments of its route, its base, its members]. */
const PAGES = {
  Home: ["'/'", 'HTMLElement', "enter() { this.innerHTML = '<h1>Home</h1>'; }"],
  Missing: [
    "'/:path*'",
    'HTMLElement',
    `@Param() path = '';
    enter() { this.innerHTML = '<h1>Missing</h1>'; }`,
  ],
  Order: [
    "'/orders/:id'",
    'HTMLElement',
    `@Param() id!: number;
    @Param() page = 1;
    @Param() tab: 'items' | 'history' = 'items';
    enter() {
      this.title = 'Order ' + this.id;
      this.innerHTML = '<h1>Order</h1>';
      return this.id ? undefined : redirect('/');
    }`,
  ],
  User: ["'/u/:name'", 'HTMLElement', '@Param() name!: string;'],
  Docs: ["'/docs/:path*'", 'HTMLElement', "@Param() path = '';"],
  Search: [
    "'/search'",
    'HTMLElement',
    `@Param() q = '';
    @BindView('input') box!: HTMLInputElement;
    @BindView('output') results!: HTMLOutputElement;
    title = 'Search';
    enter() { this.innerHTML = '<h1>Search</h1><p style="margin: 2000px 0"><input><output></output></p>End'; }
    shown() { this.box.value = this.results.value = this.q; }
    update(_navigation: { signal: AbortSignal }) { this.title = this.results.value = this.q; }
    @On('input', 'input') type() { router.go('/search', { q: this.box.value }, { replace: true }); }`,
  ],
  Early: [
    "'/early'",
    'HTMLElement',
    `@Param() careful = false;
    @BindView('h1') heading!: HTMLElement;
    enter() {
      this.innerHTML = '<h1>Early</h1>';
      if (this.careful) this.heading?.focus();
      else this.heading.focus();
    }`,
  ],
  Released: [
    "'/released'",
    'HTMLElement',
    `@Param() n = 0;
    calls: string[] = [];
    @BindView('h6') title!: any;
    enter() { this.innerHTML = '<h1>Released</h1>'; document.title = 'By hand'; }
    update(order: { id: number }) { this.calls.push('update' + order.id); }
    @Receive('banner') shown() { this.calls.push('shown'); }`,
  ],
  Manual: [
    "'/manual'",
    'HTMLElement',
    "title = 'Manual'; enter() { document.title = this.title + ' by hand'; }",
  ],
  Books: ["'/books'", 'HTMLElement', "@Param() title = '';"],
  Pending: [
    "'/pending'",
    'HTMLElement',
    'order?: { name: string }; get title() { return this.order!.name; }',
  ],
  Unplugged: [
    "'/unplugged'",
    'HTMLElement',
    `@Param() drawn = false;
    connectedCallback() {
      if (this.drawn) this.innerHTML = '<h1>Unplugged</h1>';
      throw new Error('no connection');
    }`,
  ],
  Unlit: ["'/unlit'", 'LitElement', "connectedCallback() { throw new Error('no connection'); }"],
  Eager: [
    "'/eager'",
    'Object',
    `drawn = (document.querySelector('main')!.innerHTML = '<h1>Eager</h1>');
    enter() { throw new Error('too eager'); }`,
  ],
  Half: [
    "'/half'",
    'Object',
    `async enter() {
      document.querySelector('main')!.innerHTML = '<h1>Half</h1>';
      await new Promise(requestAnimationFrame);
      await new Promise(requestAnimationFrame);
      throw new Error('half way');
    }`,
  ],
  Article: [
    "'/article'",
    'LitElement',
    `static properties = { isLoaded: {}, title: {} };
    declare isLoaded: boolean;
    @Param() late = false;
    @BindView('h1') heading!: HTMLElement;
    updates: boolean[] = [];
    enter() { this.title = 'Article'; }
    shown() { this.dataset.heading = this.heading.textContent!; }
    protected update(changes: PropertyValues) { this.updates.push(changes instanceof Map); super.update(changes); }
    render() {
      const text = html\`<p style="margin: 3000px 0" id="middle">Middle</p><a href="#middle">Up</a>\`;
      return html\`<h1>Article</h1>\${this.late && !this.isLoaded ? '' : text}\`;
    }`,
  ],
  Filter: [
    "'/filter', { keep: true }",
    'LitElement',
    `@Param() q = '';
    get title() { return 'Filter ' + this.q; }
    type = ({ target }: any) => router.go('/filter', { q: target.value }, { replace: true });
    render() { return html\`<input autofocus @input=\${this.type}><output>\${this.q}</output>\`; }`,
  ],
  Crash: ["'/crash'", 'LitElement', "render() { throw new Error('no render'); }"],
  Broken: ["'/broken'", 'HTMLElement', "static { JSON.parse('{'); }"],
};

const MAIN = `import { Apollo } from 'apollo-rxbus';
  import { browserHistory, createRouter, hashHistory } from 'apollo-rxbus/router';
  import { SubscriberBinderImpl } from './apollo.generated.js';
  import { routes as all } from './routes.generated.js';
  const errors: string[] = [];
  const warnings: string[] = [];
  const bus = new Apollo({
    onError: (error) => errors.push(String(error)),
    onWarning: ({ message }) => warnings.push(message),
  });
  bus.init(SubscriberBinderImpl.instance());
  const heading = (textContent: string) => Object.assign(document.createElement('h1'), { textContent });
  const { '/:path*': _, ...withoutCatchAll } = all;
  const routes = location.search.includes('bare') ? withoutCatchAll : all;
  const own = location.search.includes('own') && {
    notFound: () => heading('Lost'),
    failed: ({ error }: any) => heading(error.message),
  };
  const history = location.pathname === '/hash.html' ? hashHistory() : browserHistory({ base: '/app/' });
  const outlet = location.search.includes('loose') ? undefined : document.querySelector('main')!;
  const router = createRouter({ routes, history, bus, outlet, ...own });
  Object.assign(window, { router, errors, warnings, started: router.start() });`;

/**
 * A site with a catch-all, which `?bare` leaves out. `?own` gives it `notFound` and `failed`,
 * and `?loose` no outlet.
 */
export async function startPublicSite() {
  const modules = Object.entries(PAGES).map(([name, [route, base, members]]) => [
    `src/${name}.ts`,
    `${IMPORTS} @Route(${route}) export class ${name} extends ${base} { ${members} }
    ${base === 'Object' ? '' : `customElements.define('x-${name.toLowerCase()}', ${name});`}`,
  ]);
  const project = new TestProject({
    ...Object.fromEntries(modules),
    'src/main.ts': MAIN,
    'tsconfig.json': tsconfig({ lib: ['es2022', 'dom'] }),
  });
  const lit = await installFixture(join(import.meta.dirname, 'fixtures/lit'));
  try {
    project.link('node_modules/lit', join(lit.directory, 'node_modules/lit'));
    return await startSite(project);
  } finally {
    await lit.remove();
  }
}
