import { expect, test } from 'vitest';
import { COMMAND, config, USES_COMMAND } from '../support/processors.js';
import { TestProject } from '../support/project.js';

test.each([
  [true, ['besideForeign']],
  [false, ['onClass', 'onMethod', 'besideForeign']],
])('with erasable: %s, the bindings that are wrapped are %j', (erasable, expected) => {
  const project = new TestProject({
    ...COMMAND,
    ...config({
      decorator: `name: 'Command', on: ['class', 'method'], erasable: ${erasable}`,
      read: '',
      emit: '',
    }),
    'src/a.ts': `import { Receive } from 'apollo-rxbus'; ${USES_COMMAND}
      const Foreign = (..._: unknown[]) => {};
      @Command() export class A { @Receive('a') onClass() {} }
      export class B { @Command() @Receive('a') onMethod() {} }
      @Command() export class C { @Foreign @Receive('a') besideForeign() {} }`,
  });
  expect(project.generator().generate().diagnostics).toEqual([]);
  const bindings = project.read('src/apollo.generated.ts').split("method: '").slice(1);
  const wrapped = bindings.filter((text) => text.includes('wrapped: true'));
  expect(wrapped.map((text) => text.split("'")[0])).toEqual(expected);
});
