import { describe, expect, test } from 'vitest';
import { buildGraph } from '../../../codegen/analysis/graph/build.js';
import { toMermaid } from '../../../codegen/analysis/graph/mermaid.js';
import { blindSpotsOf } from '../../../codegen/analysis/lint/blind-spots.js';
import { expectMarked, flowOf, PRELUDE, projectOf } from '../flow/support.js';

const ON = `@Receive('a') on() {}`;
const classes = (names: string) =>
  names
    .split(' ')
    .map((it) => `class ${it} { ${ON} }`)
    .join(' ');

describe('with ApolloModule', () => {
  // Nest's own types are large, and add nothing to what is read here.
  const NEST = `import { ApolloModule } from 'apollo-rxbus/nest';
    declare const Module: any, Test: any, flag: boolean; type Provider = object | (new () => object);
    declare function forwardRef(type: () => unknown): any; bus.send('a');`;

  test('a class is bound if a module lists it, in any form', () => {
    const listed =
      'Plain Controller ByClass ByValue ByFactory ByAsync ByMethod Spread Chosen Guarded ' +
      'Pushed Made Mapped Joined Forward Dynamic Given Named Tested Replaced Options Base';
    const messages = expectMarked({
      'src/handlers.ts': `${PRELUDE} export ${classes('First')} export ${classes('Second')}`,
      'src/main.ts': `${PRELUDE} ${NEST} ${classes(listed)} class Sub extends Base {}
      import * as handlers from './handlers.js';
      class Unlisted { ${ON} } //! never-bound
      class OnlyExported { ${ON} } //! never-bound
      class OnlyToken { ${ON} } //! never-bound
      const shared: Provider[] = [Spread], growing: Provider[] = []; growing.push(Pushed);
      const made = (): Provider[] => [Made];
      @Module({
        imports: [ApolloModule.forRoot()],
        controllers: [Controller],
        providers: [
          Plain, Sub, ...shared, ...growing, ...made(), ...Object.values(handlers),
          ...(flag ? [Chosen] : []), flag && Guarded, flag ? null : undefined, forwardRef(() => Forward),
          ...[Mapped].map((type) => ({ provide: type.name, useClass: type })), ...shared.concat([Joined]),
          ...[OnlyToken, Test].map((provide) => ({ provide, useValue: 1 })),
          { provide: OnlyToken, useClass: ByClass }, { provide: 'alias', useExisting: Plain },
          { provide: 'value', useValue: new ByValue() }, { provide: 'config', useValue: {} },
          { provide: 'factory', useFactory: () => new ByFactory(), inject: [OnlyExported] },
          { provide: 'async', useFactory: async () => { return await Promise.resolve(new ByAsync()); } },
          { provide: 'method', useFactory() { return new ByMethod(); } },
        ],
        exports: [OnlyExported],
      })
      class AppModule {
        ${ON}
        static register(given: Provider[], options: { providers?: Provider[] }) {
          const providers = [Dynamic, ...given, ...(options.providers ?? [])];
          return { module: AppModule, providers };
        }
      }
      AppModule.register([Given], { providers: [Named] });
      ApolloModule.forRootAsync({ useClass: Options as any });
      Test.createTestingModule({ providers: [Tested] }).overrideProvider(Plain).useClass(Replaced);`,
    });
    expect(messages[0]).toBe(
      'nothing binds Unlisted, so its handlers never run; list it in the providers of a module',
    );
  });

  test('a factory of unknown type may give only what the project constructs', () => {
    expectMarked(`${NEST} ${classes('Made')} const make = (): any => new Made();
      class Unlisted { ${ON} } //! never-bound
      @Module({ imports: [ApolloModule.forRoot()], providers: [{ provide: 'a', useFactory: () => make() }] })
      class AppModule {}`);
  });

  test('a listed class is unbound too, and a near miss is delivered unless the options say otherwise', () => {
    const app = (module: string, mark = '') => `${NEST}
      class Ledger { ${ON} @Receive('t') book(entry: { id: number }) {} start() { bus.bind(this); } }
      @Module({ imports: [ApolloModule.${module}], providers: [Ledger] }) class AppModule {}
      bus.send('t', {}); ${mark}
      bus.send('t', 1); //! rejected-payload`;
    expectMarked(app('forRoot()'));
    expectMarked(
      app(
        `forRootAsync({ useFactory: () => ({ mismatch: 'fail' as const }) })`,
        '//! rejected-payload',
      ),
    );
  });

  test('a list that could hold any class is named in a note', () => {
    const flow = flowOf(
      projectOf(`${NEST} export let found: Provider[];
      @Module({ imports: [ApolloModule.forRoot()], providers: found }) class AppModule {}`),
    );
    expect(blindSpotsOf(flow)).toEqual([
      expect.stringMatching(/ApolloModule at .*main.ts:4 may take any object/),
    ]);
  });
});

test('without ApolloModule, a provider is not bound', () => {
  expectMarked(`declare const Module: any; bus.send('a');
    class Listed { ${ON} } //! never-bound
    @Module({ providers: [Listed] }) class AppModule {}`);
});

describe('with the router', () => {
  const APP = `import { createRouter, memoryHistory, Param, Route } from 'apollo-rxbus/router';
    export class Base { ${ON} }
    @Route('/orders/:id') export class OrderPage extends Base { @Param() id = 0; @Receive('route.changed', 'sticky') moved() {} }
    @Route('/') export class HomePage {}
    class ByHand { ${ON} }
    bus.send('a');
    createRouter({ routes: { '/old': { load: async () => ByHand } }, history: memoryHistory('/') });`;

  test('pages are bound, and route.changed is sent', () => {
    expectMarked(`${APP}
      class NoPage { ${ON} } //! never-bound`);
  });

  test('route.changed needs no receiver, but it needs a router', () => {
    expectMarked(`import { createRouter } from 'apollo-rxbus/router'; createRouter({} as never);`);
    expectMarked(`import { bridge } from 'apollo-rxbus/bridge'; bridge(bus, null!, { tags: '**' });
      bus.on('route.changed', () => {}); //! never-sent`);
  });

  test('the graph lists the routes', () => {
    const graph = buildGraph(flowOf(projectOf(APP)));
    expect(graph.routes).toEqual([
      { path: '/', page: 'HomePage', file: 'src/main.ts', line: 4, column: 5 },
      { path: '/orders/:id', page: 'OrderPage', file: 'src/main.ts', line: 3, column: 5 },
    ]);
    expect(graph.tags[1]!.senders).toMatchObject([{ via: 'createRouter', sticky: true }]);
    expect(toMermaid(graph)).toContain('r1[/"/orders/#58;id<br>OrderPage"/]');
  });
});
