import { isPattern } from '../../shared/model.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { ts } from '../../project/typescript.js';
import type { Listener, OldOptions, Subscription } from '../read/listeners.js';
import { shorterForms, type OldTag, type TagRules } from '../read/tags.js';
import type { Workspace } from '../read/workspace.js';
import { classesNamedBy, portClass } from './classes.js';
import { rewriteOptions } from './options.js';
import type { Porting } from './porting.js';

/** Turns `OnEvent` into `Receive`, and gives the listeners that were ported. */
export function portHandlers(
  porting: Porting,
  subscriptions: readonly Subscription[],
  rules: TagRules,
): Listener[] {
  const ported = subscriptions.filter(({ problem }) => !problem);
  for (const { problem, call } of subscriptions) {
    if (!problem) continue;
    porting.list(problem.node, problem.code, problem.message);
    porting.excuse(call);
  }
  // Many uses of a wrapper may share its tag or its options.
  const done = new Set<ts.Node>();
  const isFirst = (node: ts.Node): boolean => !done.has(node) && !!done.add(node);
  for (const subscription of ported) {
    portCall(porting, subscription);
    for (const { tag, options, optionsAt, method } of subscription.listeners) {
      if (isFirst(tag.node)) portReceivedTag(porting, tag, rules);
      for (const named of classesNamedBy(porting.workspace, method, tag))
        if (isFirst(named)) portClass(porting, named);
      const place = optionsAt.node ?? optionsAt.call;
      if (!isFirst(place)) continue;
      const members = receiveOptions(
        porting,
        place,
        options,
        isRequestScoped(porting.workspace, method.parent),
      );
      if (options.suppressErrors === false && !isDetached(members)) members.push('isolated: false');
      rewriteOptions(porting.edit(place), optionsAt, members);
    }
  }
  return ported.flatMap(({ listeners }) => listeners);
}

function portCall(porting: Porting, { call, metadata, optionParameters }: Subscription): void {
  const edits = porting.edit(call);
  if (metadata) {
    edits.replace(
      call,
      `${edits.need('Receive', PACKAGE_NAME)}(${metadata.map((each) => each.getText()).join(', ')})`,
    );
  } else {
    porting.rename(call.expression, 'Receive');
  }
  for (const parameter of optionParameters) retypeOptions(porting, parameter);
}

/** A wrapper's parameter gets a default, since `Receive` takes no `undefined` for its options. */
function retypeOptions(
  porting: Porting,
  { name, type, questionToken }: ts.ParameterDeclaration,
): void {
  const edits = porting.edit(name);
  if (!type || edits.isReplaced(type)) return;
  const text = `: ${edits.need('ReceiveOptions', PACKAGE_NAME, true)}${questionToken ? ' = {}' : ''}`;
  edits.replaceRange(name.end, type.end, text);
}

/**
 * When a listener runs. EventEmitter2 waits for a later one only under `promisify`, which is the
 * default for an async function. Nest registers one of those for a request-scoped provider.
 */
export function receiveOptions(
  porting: Porting,
  place: ts.Node,
  options: OldOptions,
  isAsyncFunction: boolean,
): string[] {
  const edits = porting.edit(place);
  const { async, nextTick, prependListener, promisify = isAsyncFunction } = options;
  const members = prependListener ? ['priority: 1'] : [];
  if (!async && !nextTick && !options.promisify) return members;
  members.push(`observeOn: ${edits.quote(nextTick ? 'computation' : 'io')}`);
  if (!promisify) members.push('detached: true');
  if (nextTick && promisify) {
    porting.list(
      place,
      'now-received',
      'EventEmitter2 never calls a promisified listener with nextTick, and now it runs; remove it if it should not',
    );
  }
  return members;
}

function isDetached(members: readonly string[]): boolean {
  return members.includes('detached: true');
}

export function portReceivedTag(
  porting: Porting,
  { kind, node, text }: OldTag,
  { wildcard, delimiter }: TagRules,
): void {
  if (text === undefined) return;
  const edits = porting.edit(node);
  const isOldPattern = wildcard && text.split(delimiter).some((segment) => /^\*\*?$/.test(segment));
  const isSame = text === '**' ? wildcard : wildcard && delimiter === '.';
  const shorter = isSame ? shorterForms(text).map((form) => edits.quote(form)) : [];
  if (kind === 'path') edits.replace(node, edits.quote(text));
  if (shorter.length) edits.wrap(node, '[', `, ${shorter.join(', ')}]`);
  if (kind === 'path' && text.includes(wildcard ? delimiter : ',')) {
    porting.list(
      node,
      'array-tag',
      `EventEmitter2 reads an array as the one name ${JSON.stringify(text)}, so it was ported as that; if you meant each of them, give @Receive the array`,
    );
  }
  if (isSame) return;
  if (isOldPattern) {
    porting.list(
      node,
      'delimiter',
      `patterns are split at "." and not at ${JSON.stringify(delimiter)}, so this one will miss its events; use dots in these tags, or list the tags`,
    );
  } else if (isPattern(text)) {
    porting.list(
      node,
      'now-received',
      'this was plain text to your emitter, and is now a pattern; rename the tag if it should not match others',
    );
  }
}

/** By its own scope, or by that of a class that it injects. */
function isRequestScoped(workspace: Workspace, subscriber: ts.Node): boolean {
  const classes = new Set([subscriber]);
  for (const each of classes) {
    if (!ts.isClassDeclaration(each)) continue;
    const parameters = each.members.find(ts.isConstructorDeclaration)?.parameters ?? [];
    const decorators = [each, ...parameters].flatMap((node) => ts.getDecorators(node) ?? []);
    if (decorators.some((decorator) => /\b(REQUEST|EVENT_PAYLOAD)\b/.test(decorator.getText())))
      return true;
    for (const { type } of parameters) {
      const injected =
        type && ts.isTypeReferenceNode(type) && workspace.declarationOf(type.typeName);
      if (injected) classes.add(injected);
    }
  }
  return false;
}
