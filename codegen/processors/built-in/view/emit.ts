import { code, type Code } from '../../api/api.js';
import type { FieldUse, HandlerUse, MemberUse } from './model.js';

/** The function that binds one class's own members. */
export function emitBind(members: readonly MemberUse[]): Code {
  const rows = members.map((member) =>
    member.kind === 'field' ? emitField(member) : emitHandler(member),
  );
  return code`
    (target, context) =>
      ${code.import('apollo-rxbus/view', 'attachView')}(target, context, [
        ${code.join(rows, ',\n')},
      ])
  `;
}

function emitField({ name, selector, find }: FieldUse): Code {
  return code`${{ field: name, selector, find }}`;
}

function emitHandler({ name, event, isLongPress, selector, options }: HandlerUse): Code {
  return code`${{
    method: name,
    ...(isLongPress ? { longPress: true } : { event }),
    ...(selector !== undefined && { selector }),
    ...(options !== undefined && { options }),
    ...(name.startsWith('#') && { privateMethod: code`target.${code.identifier(name)}` }),
  }}`;
}
