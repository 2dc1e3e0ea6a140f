import { expect, test } from 'vitest';
import type { GraphTag } from '../../../codegen/analysis/graph/model.js';
import { groupsOf } from '../../../codegen/analysis/graph/page/groups.js';

const tagOf = (name: string, file: string, side = 'senders') =>
  ({ name, senders: [], receivers: [], [side]: [{ file }] }) as unknown as GraphTag;

test('groups by first segment, or else by the widest folder that is not crowded', () => {
  const inModules = ['bills', 'roles'].flatMap((area) =>
    Array.from({ length: 20 }, (_, at) =>
      tagOf(`on${area}${at}`, `src/modules/${area}/${at}/a.ts`),
    ),
  );
  const tags = [
    tagOf('cart.add', 'src/modules/bills/a.ts'),
    tagOf('onStart', 'src/main.ts'),
    tagOf('onUnsent', 'src/common/log.ts', 'receivers'),
    tagOf('onBuild', 'build.ts'),
    ...inModules,
  ];
  const groups = groupsOf(tags);
  expect(tags.map((tag) => groups.get(tag))).toEqual([
    'cart',
    'src/',
    'src/common/',
    './',
    ...Array(20).fill('src/modules/bills/'),
    ...Array(20).fill('src/modules/roles/'),
  ]);
});
