import { expect, test } from 'vitest';
import { Inliner } from '../../../codegen/entries/plugin/inliner.js';
import { subscriber, TestProject } from '../support/project.js';

function rewritten(members: string) {
  const source = subscriber(members);
  const project = new TestProject({ 'src/shop.ts': source });
  return new Inliner(project.folder, {}).inline(project.path('src/shop.ts'), source)!.output!.code;
}

test.each([
  ' // after the user signs in\n',
  ' // see [1], or 2 * 3\n',
  `\n${'/'.repeat(400)}\n`,
  ' /* a */ /** in */\n',
  `${' /**/'.repeat(400)}\n`,
])('a comment after a decorator changes nothing: %#', (comment) => {
  for (const member of ['private on() {} /* x */ [0] = 1;', "['on']() {}"]) {
    expect(rewritten(`@Receive('a')${comment}${member}`)).toBe(
      rewritten(`@Receive('a')${member}`).replace(member, comment + member),
    );
  }
});
