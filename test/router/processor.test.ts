import { expect, test } from 'vitest';
import { router } from '../../codegen/built-in/router/processor.js';
import { testProcessor } from '../../codegen/processor/index.js';

const IMPORT = "import { Param, Route } from 'apollo-rxbus/router';";
const SCHEMA =
  "export const sku = { '~standard': { version: 1, vendor: 'x', validate: (value: unknown) => ({ value }) } } as const;";

test('a table lists each route with the parsers that its fields call for', () => {
  const { files, diagnostics } = testProcessor(router, {
    files: {
      'src/sku.ts': SCHEMA,
      'src/paged.ts': `${IMPORT}
        export abstract class Paged<Row> { rows: Row[] = []; @Param() page = 1; @Param() size = 10; }
        export const dated = <T extends new (...args: any[]) => object>(Base: T) => {
          class Dated extends Base { @Param() since?: Date; }
          return Dated;
        };`,
      'src/pages.ts': `import * as router from 'apollo-rxbus/router'; ${IMPORT}
        import { dated, Paged } from './paged.js';
        import { sku } from './sku.js';
        enum Sort { Newest, Price = 'price' }
        class Rows extends Paged<string> {}
        @router.Route("/it's/\`x\`") export default class {}
        @Route('/orders/:id', { meta: { login: true } })
        @Route('/order')
        export class Order {
          @Param({ name: 'id' }) orderId!: number & { brand: 'order' };
          @Param() tab: 'items' | 'history' = 'items';
          @Param() accessor open = false;
          @Param() limit: number | 'all' | null = null;
          @Param() sort?: readonly Sort[];
          @Param({ schema: sku }) skus: string[] = [];
        }
        @Route('/list/:path*')
        export class List extends dated(Rows) {
          @Param({ name: 'n' }) override size = 50;
          @Param() path: string[] = [];
        }`,
    },
  });
  expect(diagnostics).toEqual([]);
  expect(files['src/routes.generated.ts']).toMatchInlineSnapshot();
});

// One project for all, since each would start a compiler. `N` keeps their paths apart.
const MISTAKES = [
  ["@Route('/N/:id') export class A {}", "'/N/:id'", 'A has no field for :id; add "@Param() id!'],
  ["@Route('/N/:id') export class A { @Param() id!: string[] }", "'/N/:id'", 'write :id+'],
  ["@Route('/N/:id?') export class A { @Param() id!: string }", 'id!', 'may leave id out'],
  [
    "@Route('/N') export class A { @Param() a = 1; @Param({ name: 'a' }) b = 1 }",
    'b = 1',
    'b and a are both named "a"',
  ],
  [
    `${SCHEMA} @Route('/N') export class A { @Param({ schema: sku }) a = '' }`,
    "a = ''",
    'in the first download; move it to another module',
  ],
  [
    "@Route('/N/:a') export class A { @Param() a = '' } @Route('/N/:b/') export class B { @Param() b = '' }",
    "'/N/:b/'",
    'B (/N/:b/) and A (/N/:a) at src/N.ts:2 match the same URL',
  ],
  [
    "@Route('/N') export class A {} @Route('/N/:b?') export class B { @Param() b = '' }",
    "'/N/:b?'",
    'B (/N/:b?) and A (/N) at',
  ],
];

const field = (text: string) => `@Route('/N') export class A { ${text} }`;
const MISTAKES_IN_READING = [
  ...[
    'Map<string, string>',
    'any',
    'string | number',
    "1 | '1'",
    'string[][]',
    'bigint',
    '[string]',
  ].map((type) => [field(`@Param() a!: ${type}`), 'a!', `a is ${type}, which has no parser`]),
  [`class Date {} ${field('@Param() a?: Date')}`, 'a?', 'has no parser'],
  [field('@Param() private a = 1'), 'a = 1', 'must be a public instance field'],
  [field('@Param() static a = 1'), 'a = 1', 'must be a public instance field'],
  [field('@Param() #a = 1'), '#a', 'must be a public instance field'],
  [field("@Param({ nmae: 'b' }) a = 1"), '{ nmae', '"nmae" is not an option'],
  [field("@Param({ schema: 'b' }) a = 1"), '{ schema', 'must be an exported Standard Schema'],
  [field('constructor(bus: object) {}'), '@Route', 'need no argument'],
  ["@Route('/N') export abstract class A {}", '@Route', 'must not be abstract'],
  ['@Route() export class A {}', 'Route()', '@Route needs a path'],
  ["@Route('N') export class A {}", "'N'", 'starts with "/"'],
  ["@Route('/N/*') export class A {}", "'/N", '"*" cannot be a segment'],
  ["@Route('/N/../a') export class A {}", "'/N", '".." cannot be a segment'],
  ["@Route('/:a+/N') export class A {}", "'/:a", ':a+ must be the last segment'],
  ["@Route('/:a/:a') export class A {}", "'/:a", 'has :a twice'],
  ["@Route('/N', { group: 1 }) export class A {}", '{ group', 'group must be a non-empty string'],
];

test.each([
  ['one decorator', MISTAKES_IN_READING],
  ['how they fit together', MISTAKES],
])('every mistake in %s is reported at its place, and nothing is written', (_name, mistakes) => {
  const cases = mistakes.map((texts, at) => ({
    file: `src/m${100 + at}.ts`,
    texts: texts.map((text) => text.replace(/\bN\b/g, `m${100 + at}`)),
  }));
  const sources = cases.map(({ file, texts }) => [file, `${IMPORT}\n${texts[0]}`]);
  const { files, diagnostics } = testProcessor(router, { files: Object.fromEntries(sources) });
  const reported = diagnostics.map(({ severity, message, location }) => [
    [severity, location!.file, location!.line, location!.column].join(),
    message,
  ]);
  expect(reported.sort()).toEqual(
    cases.map(({ file, texts: [source, place, message] }) => [
      ['error', file, 2, source!.lastIndexOf(place!) + 1].join(),
      expect.stringContaining(message!),
    ]),
  );
  expect(files).toEqual({});
});
