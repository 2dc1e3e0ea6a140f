import { IMPORT, TestProject, tsconfig } from '../../codegen/support/project.js';

/** Tags that mean something to HTML, to Mermaid, to Markdown or to an address. */
export const AWKWARD_TAGS = [
  '</script><script>document.title = "ran"</script>',
  '<!-- <script>',
  '<img src=x onerror=alert(1)>',
  '<b>bold</b>',
  'say "hi"',
  "it's",
  'back\\slash',
  '`tick`',
  'a --> b',
  '"]) --> x["',
  'a|b',
  '{{c}}',
  'end',
  'click t0 call x()',
  'direction TB',
  '%%{init: {}}%%',
  '%% note',
  '#quot;',
  '&amp; &#60;',
  'style a:#f00;',
  'classDef a:1#;',
  'a;b',
  'style:1,"',
  'fa:fa-user',
  '$$x^2$$',
  '__init__',
  '_a_ **b** ~~c~~',
  '1. one',
  '- item',
  '# head',
  '---',
  '[a](b)',
  'www.example.com',
  'https://example.com',
  'a@example.com',
  'snake_case.kebab-case/x',
  'a\\nb',
  'a=1&tag=2#3 %41+',
  '$& $1',
  '__proto__',
  'thé 茶 🍵',
  'ﬂ°°60¶ß',
  'two  spaces',
  ' padded ',
];

export function appOf(files: Record<string, string>) {
  const sources = Object.entries(files).map(([name, text]) => [
    `src/${name}`,
    `${IMPORT} const bus = Apollo.get();\n${text}`,
  ]);
  return new TestProject({
    'tsconfig.json': tsconfig({ lib: ['es2022'] }),
    ...Object.fromEntries(sources),
  });
}

export function awkwardApp() {
  const sends = [...AWKWARD_TAGS, 'line\nbreak'].map((tag) => `bus.send(${JSON.stringify(tag)});`);
  return appOf({
    'a [b] <i> & #1;.ts': sends.join('\n'),
    'pattern.ts': `bus.on('*.<i>|"', () => {}); bus.send('x.<i>|"');`,
  });
}

export function routedApp() {
  const page = (path: string, name: string, members = '') =>
    `import { Param, Route } from 'apollo-rxbus/router';
    @Route('${path}') export class ${name} { ${members} }`;
  return appOf({
    'home.ts': page('/', 'HomePage', `pay() { bus.send('order.paid'); }`),
    'order.ts': page(
      '/orders/:id',
      'OrderPage',
      `@Param() id!: number; @Receive('order.paid') paid() {}`,
    ),
  });
}

const AREAS =
  `account admin audit auth billing cart catalog chat checkout coupon delivery editor feed inbox invoice
  media order payment profile refund report review search session stock`.split(/\s+/);
const VERBS = `opened closed created updated deleted loaded saved failed retried expired
  approved rejected shared archived restored selected cleared synced locked viewed`.split(/\s+/);

/** 500 tags. Each is handled in its own area, which tells the next area; 20 are orphans. */
export function largeApp(tagOf = (area: string, verb: string) => `${area}.${verb}`) {
  const title = (word: string) => word[0]!.toUpperCase() + word.slice(1);
  const files = AREAS.map((area, at) => {
    const next = AREAS[at + 1];
    const methods = VERBS.map((verb, index) => {
      const send = `mark${title(verb)}() { bus.send('${tagOf(area, verb)}'); }`;
      if (index === at % VERBS.length && at < VERBS.length) return send;
      const tell = next && index % 4 === 0 ? `bus.send('${tagOf(next, verb)}');` : '';
      return `${send}\n@Receive('${tagOf(area, verb)}') on${title(verb)}() { ${tell} }`;
    });
    return [
      `${area}/${area}-service.ts`,
      `export class ${title(area)}Service {\n${methods.join('\n')}\n}`,
    ];
  });
  return appOf(Object.fromEntries(files));
}

/** Runs `graph` and gives what it prints. */
export function graphOf(app: TestProject, ...args: string[]) {
  const { status, stdout, stderr } = app.cli('graph', ...args);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}
