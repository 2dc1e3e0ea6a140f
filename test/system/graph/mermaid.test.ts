import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { openPage } from '../support/page.js';
import { installFixture, type Project } from '../support/project.js';
import { appOf, AWKWARD_TAGS, awkwardApp, graphOf, largeApp, routedApp } from './apps.js';

declare const mermaid: any;

let browser: Browser;
let fixture: Project;

beforeAll(async () => {
  fixture = await installFixture(fileURLToPath(new URL('fixtures/mermaid', import.meta.url)));
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await fixture?.remove();
});

/** The lines of each label, as Mermaid draws them. */
async function render(diagram: string, library = 'mermaid') {
  const page = await openPage(await browser.newContext({ offline: true }), 'about:blank');
  await page.addScriptTag({
    path: join(fixture.directory, `node_modules/${library}/dist/mermaid.min.js`),
  });
  return page.evaluate(async (text) => {
    document.body.innerHTML = (await mermaid.render('graph', text)).svg;
    const linesOf = (selector: string) =>
      [...document.querySelectorAll(selector)].map((label) =>
        [...label.childNodes]
          .map((node) => (node.nodeName === 'BR' ? '\n' : node.textContent))
          .join('')
          .split('\n'),
      );
    return {
      nodes: linesOf('.node .nodeLabel > p'),
      arrows: linesOf('.edgeLabel > p').flat(),
      orphans: document.querySelectorAll('.node.orphan').length,
      markup: [...document.querySelectorAll('foreignObject p *:not(br, wbr)')].map(
        (it) => it.outerHTML,
      ),
    };
  }, diagram);
}

test.each(['mermaid', 'mermaid-11'])(
  '%s draws awkward tags and file names as text',
  async (library) => {
    const { nodes, arrows, orphans, markup } = await render(graphOf(awkwardApp()), library);
    const tags = nodes.filter(([, note]) => note === 'never received').map(([name]) => name);
    expect(tags.sort()).toEqual([...AWKWARD_TAGS, 'line\\u000abreak'].sort());
    expect(nodes).toContainEqual(['a [b] <i> & #1;.ts', 'src/a [b] <i> & #1;.ts:2, 3, 4, ...']);
    expect(arrows).toEqual(['*.<i>|"']);
    expect(orphans).toBe(tags.length);
    expect(markup).toEqual([]);
  },
);

test('Mermaid draws requests, classes and an empty project', async () => {
  const app = appOf({ 'a.ts': `class Ping {} bus.postSticky(new Ping()); bus.request('ask');` });
  expect((await render(graphOf(app))).nodes).toEqual([
    ['Ping', 'class, never received'],
    ['ask', 'request, never answered'],
    ['a.ts', 'src/a.ts:2'],
  ]);
  expect((await render(graphOf(appOf({ 'a.ts': '' })))).nodes).toEqual([]);
});

test('Mermaid marks a durable handler', async () => {
  const app = appOf({ 'a.ts': `bus.on('a', () => {}, { durable: 'billing' });` });
  expect((await render(graphOf(app))).arrows).toEqual(['durable']);
});

test('Mermaid draws routes as text', async () => {
  expect((await render(graphOf(routedApp()))).nodes).toContainEqual(['/orders/:id', 'OrderPage']);
});

test('the command says when a graph is too large for Mermaid', () => {
  expect(largeApp().cli('graph').stderr).toContain('try --format html');
});
