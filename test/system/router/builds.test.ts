import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { describe, expect, test } from 'vitest';
import { createApp, tsconfig, type App } from '../bundlers/app.js';
import { bundlers, esbuildConfig } from '../bundlers/bundlers.js';
import { REPOSITORY, run } from '../support/run.js';

const page = (name: string, route: string) => `
  import { Receive } from 'apollo-rxbus';
  import { Param, Route } from 'apollo-rxbus/router';
  import { Base } from './base.js';
  console.log('${name} loaded');
  @Route(${route})
  export class ${name} extends Base {
    @Param() id!: number;
    @Receive('ping') ping(text: string) { console.log('${name} heard', text, this.id, this.tab); }
  }`;

const FILES = {
  'src/order.ts': page('Order', "'/orders/:id'"),
  'src/users.ts': page('Users', "'/users/:id', { group: 'admin' }"),
  'src/roles.ts': page('Roles', "'/roles/:id', { group: 'admin' }"),
  'src/base.ts': `import { Receive } from 'apollo-rxbus';
    import { Param } from 'apollo-rxbus/router';
    export abstract class Base {
      @Param() tab = 'items';
      @Receive('ping') pong() { console.log('Base heard'); }
    }`,
  'src/main.ts': `import { Apollo } from 'apollo-rxbus';
    import { createRouter, memoryHistory } from 'apollo-rxbus/router';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    import { routes } from './routes.generated.js';
    const bus = new Apollo();
    bus.init(SubscriberBinderImpl.instance());
    const router = createRouter({ routes, history: memoryHistory(), bus });
    console.log('started');
    void (async () => {
      await router.go('/orders/:id', { id: 7 });
      bus.send('ping', 'one');
      await router.preload('/users/:id');
      console.log('preloaded');
      await router.open('/roles/8?tab=all');
      bus.send('ping', 'two');
    })();`,
};

async function generateAndBundle(app: App) {
  const cli = join(REPOSITORY, 'dist/codegen/entries/cli/main.js');
  await run(process.execPath, [cli, 'generate'], { cwd: app.root });
  await esbuild.build({ ...esbuildConfig(app), plugins: [] });
}

const builds = { generate: { build: generateAndBundle }, ...bundlers };

describe.each(['standard', 'legacy'])('%s decorators', (mode) => {
  test.each(Object.entries(builds))(
    '%s keeps pages out of the first download',
    async (_name, tool) => {
      const options = { experimentalDecorators: mode === 'legacy', lib: ['es2022', 'dom'] };
      const app = createApp({ ...FILES, 'tsconfig.json': tsconfig(options) });
      app.link('node_modules/@tanstack', join(REPOSITORY, 'node_modules/@tanstack'));
      await tool.build(app);

      const lines = await app.run();
      // A chunk that the entry imports statically would print before 'started'.
      expect(lines.slice(0, 4)).toEqual([
        'started',
        'Order loaded',
        'Base heard',
        'Order heard one 7 items',
      ]);
      expect(lines.slice(4, 6).sort()).toEqual(['Roles loaded', 'Users loaded']);
      expect(lines.slice(6)).toEqual(['preloaded', 'Base heard', 'Roles heard two 8 all']);

      const chunks = Object.entries(app.chunks());
      const chunkOf = (name: string) =>
        chunks.find(([, text]) => text.includes(`${name} heard`))![0];
      expect(['Order', 'Users', 'Base'].map(chunkOf)).not.toContain('main.js');
      expect(chunkOf('Users')).toBe(chunkOf('Roles'));
      expect(chunkOf('Users')).not.toBe(chunkOf('Order'));
    },
  );
});
