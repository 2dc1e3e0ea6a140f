import { testProcessor } from 'apollo-rxbus/processor';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, test } from 'vitest';
import { view } from '../../../dist/codegen/processors/built-in/view/processor.js';

const IMPORTS =
  "import { BindView, BindViews, On, OnClick, OnLongClick, View } from 'apollo-rxbus/view';";

const HTML = `<div id="box"></div>
<output id="total"></output>
<input class="field" type="checkbox"><select class="field"></select>
<ul class="rows"><template><li><button class="remove"></button></li></template></ul>
<svg viewBox="0 0 1 1"><a></a><linearGradient></linearGradient></svg>
<x-known></x-known><x-unknown></x-unknown><form></form>`;

const TYPES = `
  export class Known extends HTMLElement { known = 1 }
  export class Widget extends HTMLElement { widget = 1 }
  export interface LoginForm extends HTMLFormElement { user: HTMLInputElement }
  declare global { interface HTMLElementTagNameMap { 'x-known': Known } }`;

function run(source: string, files = {}) {
  return testProcessor(view, {
    files: { 'src/a.ts': `${IMPORTS}\n${source}`, 'src/a.html': HTML, ...files },
  });
}

/** Puts each member in a class on a line of its own, and reads them all in one run. */
function checkMembers(decorator: string, cases: [member: string, message?: string][]) {
  let diagnostics: ReturnType<typeof run>['diagnostics'];
  beforeAll(() => {
    const classes = cases.map(([member], at) => `${decorator} export class C${at} { ${member} }`);
    ({ diagnostics } = run(classes.join('\n') + TYPES));
  });
  test.each(cases.map(([member, message], at) => ({ member, message, line: at + 2 })))(
    '$member',
    ({ message, line }) => {
      const found = diagnostics.filter(({ location }) => location?.line === line);
      expect(found.map((each) => `${each.severity}: ${each.message}`)).toEqual(
        message ? [expect.stringContaining(message)] : [],
      );
      expect(found.filter(({ severity }) => severity !== 'error')).toEqual([]);
    },
  );
}

describe('with @View', () => {
  checkMembers("@View('./a.html')", [
    ["@BindView('#total') a!: HTMLOutputElement"],
    [
      "@BindView('#totl') a!: Element",
      '"#totl" matches nothing in ./a.html; did you mean "#total"?',
    ],
    ["@BindView('.total') accessor a!: Element", 'did you mean "#total"?'],
    ["@BindView('ul.rws > li .remvoe') a!: Element", 'did you mean "ul.rows > li .remove"?'],
    ["@BindView('.elsewhere') a!: Element", 'make the field optional: a?'],
    ["@BindView('.later') a?: Element"],
    ["@BindView('.later') a!: Element | null"],
    ["@BindView('.later') accessor a: Element | undefined"],
    ["@BindViews('.later') a!: readonly Element[]"],
    ["@OnClick('.later') a() {}"],
    ["@OnClick('a[') a() {}", '"a[" selects no elements'],
    ["@BindView('> ul') a?: Element", '"> ul" selects no elements'],
    ["@OnClick('#1a') a() {}", 'a name cannot start with a digit; write [id="1a"]'],
    ["@BindView('p:contains(hi)') a?: Element", 'browsers have no :contains()'],
    ["@BindView('input:cheked') a!: Element", 'did you mean :checked?'],
    ["@BindView('[tabindex=0]') a?: Element", 'put the value of tabindex in quotes'],
    ["@BindView('input:is(:of-tomorrow)') a!: HTMLInputElement"],
    ["@BindView('& > UL/* rows */ > *|li') a!: HTMLLIElement"],
    [String.raw`@BindView('#\\62 ox') a!: HTMLDivElement`],
    ["@BindView('[type=CHECKBOX i') a!: HTMLInputElement"],
    ["@BindView(':scope > ul > li') a!: HTMLLIElement"],
    ["@BindView(':host > :is(#box, p)') a!: HTMLDivElement"],
    ["@BindView(':scope > li') a!: Element", 'matches nothing'],
    ["@BindView('.field:focus-visible') a!: HTMLSelectElement"],
    ["@BindView('.field:checked') a!: HTMLDivElement", 'not HTMLDivElement'],
    ["@BindView('template') a!: HTMLTemplateElement"],
    ["@BindView('svg[viewBox] linearGradient') a!: SVGLinearGradientElement"],

    [
      "@BindView('#box') a!: HTMLInputElement",
      '"#box" matches the <div> at ./a.html:1, whose type is HTMLDivElement, not HTMLInputElement',
    ],
    ["@BindView('#box') a?: HTMLSpanElement", 'not HTMLSpanElement'],
    ["@BindView('#box') a!: Element[]", 'not Element[]'],
    ["@BindView('#box') a!: string", 'not string'],
    ["@BindView('#box') a!: Widget", 'not Widget'],
    ["@BindView('#box') a!: LoginForm", 'not LoginForm'],
    ["@BindView('#box') a!: HTMLElement & { extra: 1 }"],
    ["@BindView('#box') a: unknown"],
    ["@BindView('#box') a: any"],
    ["@BindView('form') a!: LoginForm"],
    ["@BindView('a') a!: HTMLAnchorElement", 'whose type is SVGAElement'],
    ["@BindView('x-known') a!: Known"],
    ["@BindView('x-known') a!: Widget", 'whose type is Known, not Widget'],
    ["@BindView('x-unknown') a!: Widget"],
    ["@BindView('x-unknown') a!: HTMLInputElement", 'not HTMLInputElement'],
    ["@BindView('.field') a!: HTMLInputElement"],
    ["@BindViews('.field') a!: HTMLInputElement[]", 'the <select> at ./a.html:3'],
    ["@BindViews('.field') a!: (HTMLInputElement | HTMLSelectElement)[]"],
    ["@OnClick('.remove') a(e: Event, row: HTMLLIElement) {}", 'the <button> at ./a.html:4'],

    [
      "@OnClick('#box') a(e: KeyboardEvent) {}",
      'the event of "click" has the type PointerEvent, not KeyboardEvent',
    ],
    ["@OnClick('#box') a(e: MouseEvent, box: HTMLDivElement) {}"],
    ['@OnClick() a(e: CustomEvent) {}', 'not CustomEvent'],
    ["@OnLongClick('li') a(e: TouchEvent) {}", 'a long press has the type PointerEvent'],
    ["@On('change') a(e: KeyboardEvent) {}", 'has the type Event, not KeyboardEvent'],
    ["@On('change', 'x-known') a(e: CustomEvent<number>) {}"],
    ["@On('picked', 'x-known') a(e: CustomEvent<number>) {}"],
    ["@On('popstate', 'window') a(e: PopStateEvent, w: Window) {}"],
    ["@On('popstate', 'window') a(e: MouseEvent) {}", 'has the type PopStateEvent'],
    ["@OnClick() @On('keydown') a(e: MouseEvent | KeyboardEvent) {}"],
  ]);
});

describe('without @View', () => {
  checkMembers('', [
    ["@BindView('#totl') a!: HTMLInputElement"],
    ["@BindView('p') #a!: Element", 'cannot reach a #private field'],
    ["@BindView('p') static a: Element", 'needs an instance member with a plain name'],
    ['@OnClick() [Symbol.iterator]() {}', 'needs an instance member with a plain name'],
    ["@BindView('') a!: Element", '@BindView takes a selector'],
    ["@BindViews('p') a!: NodeListOf<Element>", '@BindViews gives an array'],
    ["@On('') a() {}", "@On takes an event's name first"],
    ["@OnClick(' ') a() {}", 'for the root, leave it out'],
    ['@OnClick() a(e: Event, p: Element, more: 1) {}', 'only the event and the element'],
  ]);
});

describe('warnings', () => {
  const CUSTOM = `changed closed toggled selected loaded paused resized cancelled errors clicks pick tick
    flick crop draw preset pay paying clone charge writing about out lose move open show save search
    drag-end value:changed key.down webkitAnimationEnd mousewheel enterpictureinpicture resize`;
  const SLIPS = {
    clik: 'click',
    clcik: 'click',
    clickk: 'click',
    Click: 'click',
    onclick: 'click',
    onKeyDown: 'keydown',
    keydoen: 'keydown',
    dbclick: 'dblclick',
    sumbit: 'submit',
    chnage: 'change',
    bulr: 'blur',
    hashchage: 'hashchange',
    domcontentloaded: 'DOMContentLoaded',
  };
  const messagesOf = (members: string[], decorator = '') =>
    run(`class Own extends Event {}
      ${decorator} export class A { ${members.map((each, at) => each.replace(' a(', ` a${at}(`)).join('\n')} }`).diagnostics.map(
      ({ severity, message }) => `${severity}: ${message}`,
    );

  test('name the event that was meant, and spare custom events', () => {
    const members = [...Object.keys(SLIPS), ...CUSTOM.split(/\s+/)].map(
      (event) => `@On('${event}') a() {}`,
    );
    members.push("@On('clik') a(e: CustomEvent<number>) {}", "@On('clik') a(e: Own) {}");
    expect(messagesOf(members)).toEqual(
      Object.entries(SLIPS).map(([slip, meant]) =>
        expect.stringContaining(
          `warning: the DOM has no event "${slip}"; did you mean "${meant}"?`,
        ),
      ),
    );
  });

  test('tell of a malformed selector without @View', () => {
    expect(messagesOf(["@OnClick('#1a') a() {}"])).toEqual([
      expect.stringContaining('warning: "#1a" selects no elements'),
    ]);
  });

  test('tell of a pseudo-element, which browsers accept and never find', () => {
    expect(messagesOf(["@OnClick('li::before') a() {}"], "@View('./a.html')")).toEqual([
      expect.stringContaining('warning: "li::before" names a pseudo-element'),
    ]);
  });
});

test('reports a missing template at its path', () => {
  const { diagnostics } = run("@View('./b.html') export class A {}");
  expect(diagnostics).toMatchObject([
    { message: expect.stringContaining('there is no ./b.html'), location: { line: 2, column: 7 } },
  ]);
});

test("checks inherited members against a subclass's template, which may be a whole page", () => {
  const { diagnostics } = run(
    `export class Base {
      @BindView('body.shop #total') total!: HTMLOutputElement;
      @BindView('#gone') replaced!: Element;
      @BindView('#lost') lost!: Element;
    }
    @View('./a.html') export class Shop extends Base {
      @BindView('p') override replaced: Element = null!;
    }`,
    { 'src/a.html': '<!doctype html><body class="shop"><output id="total"></output><p>' },
  );
  expect(diagnostics).toMatchObject([{ location: { line: 5 } }]);
});

test('writes a selector as text', () => {
  const selector = `[title="'\`\${x}\\\\"]`;
  const { files, diagnostics } = run(
    `export class A { @BindView(${JSON.stringify(selector)}) a!: Element }`,
  );
  const literal = /selector: (.*), find/.exec(files['src/apollo.generated.ts']!)![1]!;
  expect([diagnostics, runInNewContext(literal)]).toEqual([[], selector]);
});
