import { ts } from '../../project/typescript.js';
import type { Send } from '../read/calls.js';
import type { Listener } from '../read/listeners.js';
import { enclosingFunction, nameOf, ownNodesOf } from '../read/syntax.js';
import { mayOverlap } from '../read/tags.js';
import type { Porting } from './porting.js';

/** Lists the places that were ported, and where the bus can be seen to behave otherwise. */
export function listDifferences(
  porting: Porting,
  sends: readonly Send[],
  listeners: readonly Listener[],
): void {
  const known = listeners.filter(({ tag }) => tag.text !== undefined);
  for (const [at, listener] of known.entries()) {
    listClashes(porting, listener, known.slice(0, at));
    listNestedSends(porting, listener, sends, listeners);
  }
  for (const method of new Set(listeners.map((each) => each.method))) {
    listObservable(porting, method);
    listOverrides(porting, method, listeners);
  }
  for (const send of sends) {
    const receivers = listeners.filter(({ tag }) => mayOverlap(tag, send.tag));
    if (receivers.length && isBeforeBootstrap(send)) {
      porting.list(
        send.call,
        'now-received',
        'Nest had no listeners yet at this point, and now the event is delivered; remove the send if it should not be',
      );
    }
    if (send.tag.text === 'error' && !receivers.length) {
      porting.list(
        send.call,
        'error-event',
        'EventEmitter2 threw when nobody listened to "error", and the bus does not; throw it yourself',
      );
    }
    if (
      !send.isAsync &&
      send.tag.text !== undefined &&
      receivers.some(({ options }) => options.suppressErrors === false)
    ) {
      porting.list(
        send.call,
        'now-logged',
        "a handler's error was an unhandled rejection here, which ends the process, and is now logged; await sendAsync to get it",
      );
    }
  }
}

function isInline({ options }: Listener): boolean {
  return !options.async && !options.nextTick && !options.promisify;
}

function listClashes(porting: Porting, listener: Listener, earlier: readonly Listener[]): void {
  const { decorator, method, tag, options } = listener;
  const rivals = earlier.filter((each) => mayOverlap(each.tag, tag));
  if (rivals.some((each) => each.method === method)) {
    porting.list(
      decorator,
      'called-once',
      'an event that matches two decorators called the method twice, and now calls it once; split the method if that matters',
    );
  }
  const others = rivals.filter(
    (each) => each.method !== method && isInline(each) && isInline(listener),
  );
  const byPattern = others.find((each) => each.tag.text !== tag.text);
  if (byPattern) {
    // At the pattern, so that a logger of all events is listed once.
    const pattern = tag.text!.includes('*') ? listener : byPattern;
    porting.list(
      pattern.decorator,
      'order',
      'EventEmitter2 ordered this among other handlers of an event by their tags, and the bus goes by the order of providers; set priority if the order matters',
    );
  } else if (options.prependListener && others.some((each) => each.options.prependListener)) {
    porting.list(
      decorator,
      'order',
      'of two prepended handlers the later one ran first, and now the earlier does; give one a higher priority',
    );
  }
}

/** An `emit` in a handler was delivered at once. A `send` there waits until the outer event is done. */
function listNestedSends(
  porting: Porting,
  listener: Listener,
  sends: readonly Send[],
  listeners: readonly Listener[],
): void {
  if (!isInline(listener)) return;
  const sendOf = (node: ts.Node): Send | undefined => sends.find(({ call }) => call === node);
  const hasSiblings = listeners.some(
    (each) =>
      each.method !== listener.method && isInline(each) && each.tag.text === listener.tag.text,
  );
  // Each function that runs before the handler's first pause, and whether anything runs after it.
  const reached = new Map<ts.FunctionLikeDeclaration, boolean>([[listener.method, hasSiblings]]);
  for (const [running, isFollowed] of reached) {
    const nodes = ownNodesOf(running);
    const pause = Math.min(...nodes.filter(ts.isAwaitExpression).map(({ end }) => end));
    for (const call of nodes.filter(ts.isCallExpression).filter(({ end }) => end <= pause)) {
      const isAwaited = ts.isAwaitExpression(call.parent);
      const hasMore =
        isFollowed ||
        (!isAwaited &&
          statementsAfter(call).some(
            (each) => !ts.isExpressionStatement(each) || !sendOf(each.expression),
          ));
      const send = sendOf(call);
      const callee = !send && porting.workspace.declarationOf(call.expression);
      if (
        callee &&
        (ts.isMethodDeclaration(callee) || ts.isFunctionDeclaration(callee)) &&
        !reached.has(callee)
      )
        reached.set(callee, hasMore);
      if (
        send &&
        hasMore &&
        listeners.some((each) => isInline(each) && mayOverlap(each.tag, send.tag))
      ) {
        porting.list(
          call,
          'nested-send',
          'a handler runs this, so the event is now delivered after that handler and its siblings have returned; if later code relies on it, await sendAsync',
        );
      }
    }
  }
}

function statementsAfter(node: ts.Node): ts.Statement[] {
  const after: ts.Statement[] = [];
  for (
    let each = node;
    !ts.isFunctionLike(each) && !ts.isReturnStatement(each);
    each = each.parent
  ) {
    if (ts.isBlock(each.parent))
      after.push(...each.parent.statements.filter(({ pos }) => pos >= each.end));
  }
  return after;
}

function listObservable(porting: Porting, method: ts.MethodDeclaration): void {
  const { checker } = porting.workspace;
  if (
    checker.getSignatureFromDeclaration(method)?.getReturnType().getSymbol()?.name !== 'Observable'
  )
    return;
  porting.list(
    method.name,
    'now-subscribed',
    'Nest ignored the Observable that this returns, and the bus subscribes to it; return nothing if it should not run',
  );
}

function listOverrides(
  porting: Porting,
  method: ts.MethodDeclaration,
  listeners: readonly Listener[],
): void {
  const { workspace } = porting;
  const inherits = (type: ts.Type): boolean =>
    (
      (type.symbol && workspace.checker.getDeclaredTypeOfSymbol(type.symbol).getBaseTypes()) ||
      []
    ).some((base) => base.symbol?.valueDeclaration === method.parent || inherits(base));
  for (const { parent } of workspace.named(nameOf(method) ?? '')) {
    if (!ts.isMethodDeclaration(parent) || listeners.some((each) => each.method === parent))
      continue;
    if (
      ts.isClassLike(parent.parent) &&
      inherits(workspace.checker.getTypeAtLocation(parent.parent))
    ) {
      porting.list(
        parent.name,
        'now-received',
        "an override without @OnEvent got no events, and now it gets its base's; rename it if it should not",
      );
    }
  }
}

function isBeforeBootstrap({ call }: Send): boolean {
  const running = enclosingFunction(call);
  if (!running || running.getText().includes('waitUntilReady')) return false;
  return ts.isConstructorDeclaration(running) || nameOf(running) === 'onModuleInit';
}
