import { ts } from '../../project/typescript.js';
import { isUsed, type Call, type EmitterUses } from '../read/calls.js';
import { readOptions } from '../read/listeners.js';
import type { Mocks } from '../read/mocks.js';
import { callOf, nameOf, ownNodesOf } from '../read/syntax.js';
import { readTag, type TagRules } from '../read/tags.js';
import { portReceivedTag, receiveOptions } from './handlers.js';
import { rewriteOptions } from './options.js';
import type { Porting } from './porting.js';

/** The ways to subscribe, and what each adds to the options of `on`. */
export const SUBSCRIBING = new Map([
  ['on', []],
  ['addListener', []],
  ['once', ['take: 1']],
  ['prependListener', ['priority: 1']],
  ['prependOnceListener', ['priority: 1', 'take: 1']],
]);

const MENDS: [RegExp, string][] = [
  [/^(off|remove)/, 'keep what on returns, and call its unbind()'],
  [/Any$/, "use on('**', (data, event) => …), with the name in event.tag"],
  [/^listener/, 'use hasObservers(tag)'],
  [/^waitFor$/, "use RxJS's firstValueFrom(bus.toObservable(tag))"],
  [/[mM]any$/, 'use on(tag, handler, { take })'],
  [/MaxListeners$/, 'remove the call, since there is no limit'],
  [/^event$/, 'read event.tag of the second parameter'],
  [
    /^(on|once|add|prepend)/,
    'use on(tag, handler, options), which takes one payload and returns a binder',
  ],
];

/** Ports what is done with the emitter other than sending, and the mocks that stand in for it. */
export function portMembers(
  porting: Porting,
  uses: EmitterUses,
  mocks: Mocks,
  rules: TagRules,
): void {
  const asyncSends = uses.sends.filter(({ isAsync }) => isAsync);
  const collected = asyncSends.filter(({ isResultUsed }) => isResultUsed).length;
  const newNameOf = (node: ts.Node, name: string): string | undefined => {
    if (name !== 'emitAsync') return name === 'emit' ? 'send' : undefined;
    if (collected && collected < asyncSends.length) {
      porting.list(
        node,
        'mock',
        'emitAsync became sendAsync, or collect where its result is used; check which one is meant here',
      );
    }
    return collected && collected === asyncSends.length ? 'collect' : 'sendAsync';
  };

  for (const member of uses.members) {
    const { text } = member.name;
    const call = callOf(member);
    const name = text === 'hasListeners' ? 'hasObservers' : newNameOf(member.name, text);
    if (text.startsWith('emit')) listDetached(porting, member);
    if (name) porting.edit(member).replace(member.name, name);
    else if (!call || !portSubscription(porting, call, member, rules))
      listMember(porting, member.name, text);
  }
  for (const literal of uses.quoted) {
    const name = newNameOf(literal, literal.text);
    if (name) porting.edit(literal).replaceRange(literal.getStart() + 1, literal.end - 1, name);
    else listMember(porting, literal, literal.text);
  }
  const asksForObservers = uses.sends.some(({ isAsync, isResultUsed }) => isResultUsed && !isAsync);
  for (const member of mocks.members) {
    const edits = porting.edit(member);
    const oldName = nameOf(member)!;
    const name = newNameOf(member.name!, oldName)!;
    edits.replace(
      member.name!,
      ts.isShorthandPropertyAssignment(member) ? `${name}: ${oldName}` : name,
    );
    if (asksForObservers && oldName === 'emit' && ts.isObjectLiteralExpression(member.parent)) {
      edits.insert(member.end, `,${edits.breakBefore(member)}${observersMock(member)}`);
    }
  }
  listDestructured(porting);
  for (const call of uses.handOvers) portHandOver(porting, call, rules);
  for (const { name } of uses.untyped) {
    porting.list(
      name,
      'untyped-emitter',
      "this object has no type; if it is Nest's emitter, call send for emit, and sendAsync for emitAsync",
    );
  }
}

/** It answers as the mock's `emit` did, if that is plain to see. The spread passes any declared type. */
function observersMock(emit: ts.Node): string {
  const given = ts.isPropertyAssignment(emit) ? emit.initializer.getText() : '';
  const isPlain = /^\w+\.fn\(\)(\.mockReturnValue\(\w+\))?$/.test(given);
  return `...{ hasObservers: ${isPlain ? given : '() => true'} }`;
}

/** For an `emit` that is named and not called. */
function listDetached(porting: Porting, { name, parent }: ts.PropertyAccessExpression): void {
  if (!porting.workspace.isTest(name.getSourceFile().fileName)) {
    porting.list(
      name,
      'handed-over',
      'the calls of this function cannot be followed; check that they give one payload, and use no result',
    );
  } else if (
    name.text === 'emit' &&
    ts.isPropertyAccessExpression(parent) &&
    /^mockReturn/.test(parent.name.text)
  ) {
    porting.list(name, 'mock', 'send returns nothing; if the result matters, mock hasObservers');
  }
}

function listDestructured(porting: Porting): void {
  const { workspace, old } = porting;
  for (const { parent } of ['emit', 'emitAsync'].flatMap((name) => workspace.named(name))) {
    if (
      ts.isBindingElement(parent) &&
      old.isEmitterType(workspace.checker.getTypeAtLocation(parent.parent))
    ) {
      porting.list(
        parent,
        'not-ported',
        'the bus has no such member; call send or sendAsync on the bus itself',
      );
    }
  }
}

function listMember(porting: Porting, node: ts.Node, name: string): void {
  const mend = MENDS.find(([pattern]) => pattern.test(name))?.[1] ?? 'see docs/migrating.md';
  porting.list(node, 'no-counterpart', `the bus has no ${name} like EventEmitter2's; ${mend}`);
}

/** Says whether it could. */
function portSubscription(
  porting: Porting,
  call: ts.CallExpression,
  { name }: ts.PropertyAccessExpression,
  rules: TagRules,
): boolean {
  const { workspace } = porting;
  const [tagNode, handler, given] = call.arguments;
  const added = SUBSCRIBING.get(name.text);
  const options = readOptions(workspace, given);
  if (!added || !tagNode || !handler || !options || isUsed(workspace.checker, call)) return false;
  const tag = readTag(workspace, tagNode, rules);
  const [signature] = workspace.checker.getTypeAtLocation(handler).getCallSignatures();
  if (
    tag.kind === 'symbol' ||
    tag.kind === 'dynamic path' ||
    (signature?.parameters.length ?? 0) > 1
  )
    return false;

  const edits = porting.edit(call);
  edits.replace(name, 'on');
  portReceivedTag(porting, tag, rules);
  const inline =
    ts.isArrowFunction(handler) || ts.isFunctionExpression(handler) ? handler : undefined;
  const payload = inline?.parameters[0];
  if (payload?.dotDotDotToken) listMember(porting, payload, name.text);
  else if (payload && !payload.type && !payload.initializer) {
    // It was `any`, and would now be `unknown`.
    const isBare = !inline.getChildren().some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
    edits.wrap(payload, isBare ? '(' : '', isBare ? ': any)' : ': any');
  }
  if (inline && ownNodesOf(inline).some(ts.isThrowStatement)) {
    porting.list(
      call,
      'now-logged',
      "emit threw this listener's error at the sender, and send logs it; await sendAsync to get it",
    );
  }
  const isAsyncFunction =
    !!inline && !!(ts.getCombinedModifierFlags(inline) & ts.ModifierFlags.Async);
  const members = [...added, ...receiveOptions(porting, call, options, isAsyncFunction)];
  // Nest caught only the errors of decorated methods.
  if (!members.includes('detached: true')) members.push('isolated: false');
  rewriteOptions(edits, { call, at: 2, node: given }, members);
  return true;
}

function portHandOver(porting: Porting, call: Call, rules: TagRules): void {
  const [emitter, tag, ...rest] = call.arguments!;
  if (call.expression.getText() !== 'fromEvent' || !tag || rest.length) {
    return porting.list(
      call,
      'handed-over',
      'this is now given the bus, which has no emit or off; check what it does with it',
    );
  }
  const edits = porting.edit(call);
  edits.replaceRange(call.getStart(), emitter!.getStart(), '');
  edits.replaceRange(emitter!.end, tag.getStart(), '.toObservable(');
  portReceivedTag(porting, readTag(porting.workspace, tag, rules), rules);
  const type = call.typeArguments?.[0];
  if (type)
    edits.wrap(call, '(', ` as ${edits.need('Observable', 'rxjs', true)}<${type.getText()}>)`);
}
