import { describe, expect, it } from 'vitest';
import { createApp, tsconfig } from './app.js';
import { bundlers } from './bundlers.js';
import { SHOP, SHOP_OUTPUT } from './shop.js';

describe.each(Object.entries(bundlers))('%s', (_name, bundler) => {
  it.each([false, true])(
    'builds a fresh clone that runs minified, with experimentalDecorators: %s',
    async (experimentalDecorators) => {
      const app = createApp({ ...SHOP, 'tsconfig.json': tsconfig({ experimentalDecorators }) });
      await bundler.build(app);

      // The last line is a stack frame, as the source maps give it.
      expect(await app.run()).toEqual(SHOP_OUTPUT);
      expect(app.read('src/apollo.generated.ts')).toContain("'cart.added'");
      const chunks = app.chunks();
      expect(chunks['main.js']).not.toContain('LAZY');
      expect(Object.values(chunks).join()).not.toMatch(/NEEDLESS|@Receive|definitions/);
    },
  );

  it('fails the build with every error once, also one in a file that is not bundled', async () => {
    const app = createApp({
      ...SHOP,
      'src/unused.ts': `import { Receive } from 'apollo-rxbus';\nexport class A { @Receive('a') static a() {} }`,
    });
    app.edit('src/checkout.ts', "'user'", "''");

    const message = await bundler.build(app).then(String, String);
    expect(message.match(/checkout\.ts:3:\d+\b.*empty-tag/g)).toHaveLength(1);
    expect(message.match(/unused\.ts:2:\d+\b.*static-member/g)).toHaveLength(1);
  });
});
