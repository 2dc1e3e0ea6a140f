import { expect, test } from 'vitest';
import { Inliner } from '../../../codegen/entries/plugin/inliner.js';
import { COMMAND, config } from '../support/processors.js';
import { TestProject } from '../support/project.js';

const COMPONENT = `<script lang="ts">
import { Command as Aliased } from './barrel.js';
import { Command as Unresolved } from '$lib/command';
import { defineFactory, Provide } from 'apollo-rxbus/factory';
import * as view from 'apollo-rxbus/view';
import { Route } from 'apollo-rxbus/router';
import { Param } from './other.js';
</script>
<script setup lang="ts">
@Aliased('a') class A {}
@Unresolved('b') class B {}
const Things = defineFactory('things');
@Provide(Things, 'c') class C {}
class D { @view.OnClick('p') click() {} }
@Route('/') class E { @Param() id = 1; }
</script>
<p @click="go">Write @Route('/')</p>`;

test.each(['vue', 'svelte'])("reports processors' decorators in a .%s script", (kind) => {
  const project = new TestProject({
    ...COMMAND,
    ...config(),
    'src/barrel.ts': "export * from './command.js';",
    'src/other.ts': 'export const Param = () => () => {};',
  });
  const file = project.path(`src/App.${kind}`);
  const { diagnostics } = new Inliner(project.folder, {}).inline(file, COMPONENT)!;
  const lines = diagnostics.map((it: any) => `${it.location.line} ${it.code}: ${it.message}`);
  expect(lines).toEqual(
    [
      [10, 'commands', 'Command'],
      [11, 'commands', 'Command'],
      [12, 'factory', 'defineFactory'],
      [13, 'factory', 'Provide'],
      [14, 'view', 'OnClick'],
      [15, 'router', 'Route'],
    ].map(([line, processor, name]) =>
      expect.stringContaining(
        `${line} embedded-script: the processor "${processor}" cannot read ${name} `,
      ),
    ),
  );
});
