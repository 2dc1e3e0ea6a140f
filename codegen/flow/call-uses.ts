import { ts } from '../project/typescript.js';
import { functionOf } from './unconditional-calls.js';
import type { BusCall } from './bus-calls.js';
import { busIdOf, isLocalBus } from './buses.js';
import { isDynamic } from './matching.js';
import type { FlowTag, Payload, Role, Use } from './model.js';
import { inlineThreadOf, isSticky, optionsOf, propertyOf, type Options } from './options.js';
import { acceptedBy, acceptedByOfType, NO_PAYLOAD, payloadOf } from './payloads.js';
import { siteOfCall } from './places.js';
import { outermostOf } from './syntax-index.js';
import { ANY_CLASS, ANY_TEXT, TagReader, withWildcards } from './tags.js';
import type { Tools } from './tools.js';
import { CallPath } from './call-path.js';

/** A use, with the nodes from which its owner and its sends are worked out once all are known. */
export interface UseDraft {
  readonly use: Omit<Use, 'owner' | 'calledBy' | 'alwaysSends'>;
  readonly node: ts.Node;
  /** The call of the bus, then those of the wrappers around it. */
  readonly calls: readonly ts.CallExpression[];
  readonly handler?: ts.FunctionLikeDeclaration | undefined;
}

/** One use for the call, or one for each call of the wrappers that give it its tag. */
export function usesOfCall(tools: Tools, call: BusCall): UseDraft[] {
  if (isPassedToSuper(tools, call)) return [];
  return new CallPath(tools.checker, tools.callers)
    .branch((path) => tagsOf(tools, call, path))
    .map(([path, tags]) => draftOf(tools, call, path, tags))
    .filter(({ use }) => use.tags.length || call.operation.takes === 'nothing');
}

function tagsOf(tools: Tools, call: BusCall, path: CallPath): FlowTag[] {
  const { takes } = call.operation;
  if (takes === 'nothing') return [];
  const reader = new TagReader(tools, path);
  let given = argumentAt(call, takes === 'bridge-options' ? 2 : 0);
  if (given && takes === 'bridge-options') given = propertyOf(path.follow(given) ?? given, 'tags');

  let tags: FlowTag[];
  if (takes === 'instance') tags = given ? reader.classesOf(given) : [ANY_CLASS];
  else tags = given ? reader.tagsOf(given) : [ANY_TEXT, ANY_CLASS];
  if (takes === 'patterns' || takes === 'bridge-options') tags = tags.map(withWildcards);
  // `send` and requests take no class.
  else if (takes === 'tag' && call.operation.role !== 'read') tags = tags.filter(isText);
  // An untyped `socket.send(text)` must not silence every tag.
  return call.isUnconfirmed ? tags.filter((tag) => !isDynamic(tag)) : tags;
}

function draftOf(tools: Tools, call: BusCall, path: CallPath, tags: readonly FlowTag[]): UseDraft {
  const { operation } = call;
  const passed = (at: number | undefined): ts.Expression | undefined => {
    const given = argumentAt(call, at);
    return given && path.follow(given, { constants: false });
  };
  const [callback, ofType] = [passed(operation.handler), passed(operation.ofType)];
  const handler = callback && functionOf(tools.checker, callback);
  const options = optionsOf(tools, passed(operation.options));
  const node = path.calls.at(-1) ?? call.node;
  const use = {
    role: roleOf(call),
    via: operation.name,
    site: siteOfCall(node),
    tags,
    isSticky: operation.isSticky ?? isSticky(options),
    isUnconfirmed: call.isUnconfirmed,
    bus: call.bus && busIdOf(tools, call.bus),
    payload: payloadPassed(tools, call, path),
    accepts: ofType ? acceptedByOfType(tools, ofType) : handler && acceptedBy(tools, handler),
    inlineThread: operation.role === 'receive' ? inlineThreadOf(options) : undefined,
    droppedAt: isDropped(tools, call, options) ? siteOfCall(call.node) : undefined,
  };
  const calls = [call.node, ...path.calls];
  return { use, node, calls, handler };
}

function payloadPassed(tools: Tools, call: BusCall, path: CallPath): Payload | undefined {
  const at = call.operation.payload;
  if (at === undefined || !call.arguments || call.arguments.some(ts.isSpreadElement)) return;
  const given = call.arguments[at];
  const passed =
    given && (isNarrowed(tools, given) ? given : path.follow(given, { constants: false }));
  return passed ? payloadOf(tools, passed) : NO_PAYLOAD;
}

/** A wrapper that tests its parameter does not pass on all that it is given. */
function isNarrowed({ checker }: Tools, expression: ts.Expression): boolean {
  const symbol = checker.getSymbolAtLocation(expression);
  return (
    !!symbol &&
    !checker.isTypeAssignableTo(
      checker.getTypeOfSymbol(symbol),
      checker.getTypeAtLocation(expression),
    )
  );
}

/** Binding twice gives the same binder, so `bus.bind(it).unbind()` is a way to unbind. */
function roleOf({ operation, node }: BusCall): Role {
  const { parent } = outermostOf(node);
  const isEnded =
    ts.isPropertyAccessExpression(parent) && /^un(bind|subscribe)$/.test(parent.name.text);
  return operation.role === 'bind' && isEnded ? 'unbind' : operation.role;
}

function isDropped(
  tools: Tools,
  { node, operation, bus, isUnconfirmed }: BusCall,
  options: Options,
): boolean {
  if (!operation.returnsBinder || isUnconfirmed) return false;
  if (!ts.isExpressionStatement(outermostOf(node).parent)) return false;
  if (options.signal !== undefined || options.take !== undefined) return false;
  // Outside a class, a function is mostly subscribed for as long as the program runs.
  if (operation.role !== 'bind' && !ts.findAncestor(node, ts.isClassLike)) return false;
  return !bus || !isLocalBus(tools, bus, node);
}

/** An override's own callers are uses already, so its `super.send(tag, …)` adds nothing. */
function isPassedToSuper(tools: Tools, call: BusCall): boolean {
  const method = ts.findAncestor(call.node, ts.isMethodDeclaration);
  if (!method || tools.busCalls.operationOf(method) !== call.operation) return false;
  const first = call.arguments?.[0];
  return first?.getText().replace('...', '') === method.parameters[0]?.name.getText();
}

/** Missing if it is left out, or hidden by a spread. */
function argumentAt(call: BusCall, at: number | undefined): ts.Expression | undefined {
  const isHidden = at === undefined || call.arguments?.slice(0, at + 1).some(ts.isSpreadElement);
  return isHidden ? undefined : call.arguments?.[at];
}

function isText({ kind }: FlowTag): boolean {
  return kind === 'name' || kind === 'dynamic';
}
