import fc from 'fast-check';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { selectorFault } from '../../../dist/codegen/processors/built-in/view/selector.js';
import { Template } from '../../../dist/codegen/processors/built-in/view/template.js';
import { launchChromium } from '../support/chromium.js';

// The build's reading of selectors, held against Chromium's.

const HTML = `<p id="a" class="b 1a é" title="a b" lang="en-GB"><a id="1a" href="#"></a><b></b></p>
  <ul><li class="a:b"></li><li data-n="1"></li></ul><svg viewBox="0 0 1 1"><a></a></svg>`;

const PIECES =
  String.raw`p a LI * & #a .b .é .a\:b #\31 #1a .1a #-1 .- .-- .-a #\ \ . # , > + ~ < || |
  *| svg| ! % ; { } ( ) [ ] = " ' /**/ /* @a 1 [title] [title=a] [title~="a"] [title^='a]
  [lang|=en] [data-n=1] [data-n="1"] [a!=b] [a=] [a=b=c] [a:b] [*|href] [x|href] [viewBox] [] : :: :hover :HOVER
  :hover() :focus-visible :first-child :scope :root :checked :popover-open :contains(hi)
  :first :eq(0) :visible :selected :parent :matches(a) :not :not( :not() :not(a,b) :not(#1a) :is( :is()
  :where(a,#1a) :has( :has() :has(>a) :has(:has(a)) :nth-child( :nth-child(2) :nth-child(-n+2) :nth-child(a)
  :nth-child(1.5) :nth-child(n-1) :nth-of-type(odd) :lang(en) :lang() :dir(rtl) :dir(1) :state(on) :host
  :host(.b) :host(a>b) ::nothing`.split(/\s+/);

const WHOLE = [
  ...[
    'p a',
    ' p > a ',
    'p >> a',
    'p /deep/ a',
    'p,',
    'p\n\ta',
    String.raw`#\31 a`,
    '[title="a\nb"]',
  ],
  ...[
    '[ title = "a b" i ]',
    '[title=a b]',
    '[title ~ = a]',
    '[title="a"i]',
    'p:not(a b)',
    ': hover',
  ],
  ...[
    '2n + 1',
    '2 n',
    '+ 2',
    '2n + -1',
    'EVEN',
    '2 of .b, a',
    '2 of',
    '2 of #1a',
    'n of p a',
  ].flatMap((position) => [`li:nth-child(${position})`, `li:nth-of-type(${position})`]),
  ...['p::before', 'p:after', 'p::before a', 'p::before.b', ':not(::before)', 'p::part(a):hover'],
  ...[
    '::-webkit-scrollbar',
    ':-webkit-autofill',
    '::slotted(a)',
    ':has(+ a, ~ b)',
    ':has(:not(:has(a)))',
    ':is(> a)',
  ],
];

let browser: Browser, page: Page;
beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  await page.setContent(`<!doctype html><main>${HTML}</main>`);
});
afterAll(() => browser.close());

const joined = fc.array(fc.constantFrom(' ', ...PIECES), { minLength: 2, maxLength: 4 });
const SELECTORS = [
  ...WHOLE,
  ...PIECES.flatMap((first) => ['', ...PIECES].map((second) => first + second)),
  ...fc.sample(joined, { numRuns: 20_000, seed: 1 }).map((pieces) => pieces.join('')),
].filter((selector) => selector.trim());

/** For each selector, the positions of the elements that it finds, or `null` if it is refused. */
function askChromium() {
  return page.evaluate((selectors) => {
    const root = document.querySelector('main')!;
    const all = [...root.querySelectorAll('*')];
    return selectors.map((selector) => {
      try {
        return [...root.querySelectorAll(selector)].map((element) => all.indexOf(element));
      } catch {
        return null;
      }
    });
  }, SELECTORS);
}

test('the build refuses the selectors that Chromium refuses, and no others', async () => {
  const answers = await askChromium();
  const disputed = SELECTORS.filter((selector, at) => !selectorFault(selector) !== !!answers[at]);
  expect(disputed).toEqual([]);
  expect(answers.filter(Boolean).length).toBeGreaterThan(2000);
});

test('the build finds every element that Chromium finds', async () => {
  const answers = await askChromium();
  const template = new Template(HTML);
  const missed = SELECTORS.filter((selector, at) => {
    if (!answers[at]) return false;
    const { elements } = template.select(selector);
    return answers[at].some((position) => !elements.includes(template.elements[position]!));
  });
  expect(missed).toEqual([]);
});
