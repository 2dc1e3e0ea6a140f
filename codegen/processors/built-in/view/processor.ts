import { defineProcessor } from '../../api/api.js';
import { checkMembers } from './check.js';
import { emitBind } from './emit.js';
import type { MemberUse, ViewUse } from './model.js';
import { readField, readHandler } from './read-member.js';
import { readView } from './read-view.js';

const from = 'apollo-rxbus/view';

export const view = defineProcessor({
  name: 'view',
  decorators: [
    { from, name: 'View', on: ['class'], erasable: true },
    { from, name: 'BindView', on: ['field'], erasable: true },
    { from, name: 'BindViews', on: ['field'], erasable: true },
    { from, name: 'On', on: ['method'], erasable: true },
    { from, name: 'OnClick', on: ['method'], erasable: true },
    { from, name: 'OnLongClick', on: ['method'], erasable: true },
  ],

  read(use, context): ViewUse | MemberUse | undefined {
    switch (use.decorator) {
      case 'View':
        return readView(use.node, use.args[0], use.call?.getArguments()[0] ?? use.node, context);
      case 'BindView':
      case 'BindViews':
        return readField(use, context);
      default:
        return readHandler(use, context);
    }
  },

  emit(found, context) {
    const members = found.filter((use) => use.kind !== 'view');
    const views = found.filter((use) => use.kind === 'view');
    checkMembers(views, members, context);
    for (const owner of new Set(members.map((member) => member.owner))) {
      const own = members.filter((member) => member.owner === owner);
      context.extend(owner, { members: own.map(({ mark }) => mark), bind: emitBind(own) });
    }
  },
});
