import { ts } from '../../../project/typescript.js';
import { append } from '../../../shared/append.js';
import type { FlowContext } from '../calls/context.js';
import type { UseDraft } from './use-draft.js';
import { isSender } from '../partners.js';
import { withinStack } from '../limits.js';
import type { Use } from '../model.js';
import { ownerAt, scopeAround } from './places.js';
import { unconditionalCallsOf } from '../calls/unconditional-calls.js';

/** A handler further up the calls than this has little to do with a send. */
const MOST_CALLS = 3;

/** Gives each use its owner, and each inline receiver the sends that it always makes. */
export function completeUses(context: FlowContext, drafts: readonly UseDraft[]): Use[] {
  const handlers = new Set(drafts.flatMap(({ handler }) => handler ?? []));
  const completed = drafts.map((draft) => {
    const { use, node, handler } = draft;
    const isListener = ['receive', 'read', 'respond'].includes(use.role);
    const scope = isListener ? (handler ?? node) : scopeAround(node, handlers);
    const callers = isSender(use) ? handlersCalling(context, node, handlers) : [];
    const calledBy = callers.filter((handler) => handler !== scope).map(ownerAt);
    return {
      draft,
      use: { ...use, owner: draft.owner ?? ownerAt(scope), calledBy, alwaysSends: [] as Use[] },
    };
  });

  const sendsByCall = new Map<ts.Node, typeof completed>();
  for (const send of completed.filter(({ use }) => use.role === 'send' && !use.isUnconfirmed)) {
    append(sendsByCall, send.draft.node, send);
  }
  for (const { draft, use } of completed) {
    const { handler } = draft;
    if (!handler || !use.inlineThread) continue;
    const made = withinStack(handler, () =>
      unconditionalCallsOf(context, handler, (call) => sendsByCall.has(call)),
    );
    for (const send of [...made].flatMap((call) => sendsByCall.get(call) ?? [])) {
      if (send.draft.calls.every((call) => made.has(call))) use.alwaysSends.push(send.use);
    }
  }
  return completed.map(({ use }) => use).sort(byPlace);
}

/** A call inside a callback, such as a click listener, is not made by the function around that. */
function handlersCalling(
  { callers }: FlowContext,
  send: ts.Node,
  handlers: ReadonlySet<ts.Node>,
): ts.Node[] {
  const functionAround = (node: ts.Node): ts.SignatureDeclaration | undefined =>
    ts.findAncestor(node, ts.isFunctionLike);
  const sender = functionAround(send);
  if (!sender) return [];
  const depths = new Map([[sender, 0]]);
  for (const [each, depth] of depths) {
    if (depth === MOST_CALLS || (depth > 0 && handlers.has(each))) continue;
    for (const caller of callers.of(each).calls.map(functionAround)) {
      if (caller && !depths.has(caller)) depths.set(caller, depth + 1);
    }
  }
  return [...depths.keys()].filter((each) => each !== sender && handlers.has(each));
}

function byPlace({ site: a }: Use, { site: b }: Use): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}
