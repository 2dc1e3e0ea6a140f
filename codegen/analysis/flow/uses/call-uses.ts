import { ts } from '../../../project/typescript.js';
import { acceptedBy, acceptedByOfType } from '../values/accepted-types.js';
import type { BusCall } from '../calls/bus-calls.js';
import { busIdOf, isLocalBus } from '../values/buses.js';
import { CallPath } from '../calls/call-path.js';
import type { FlowContext } from '../calls/context.js';
import { functionOf } from '../calls/functions.js';
import { withinLimits, withinStack, type OnTooComplex } from '../limits.js';
import { isDynamic } from '../matching.js';
import type { FlowTag, Role, Use } from '../model.js';
import {
  ANY_OPTIONS,
  durableNameOf,
  inlineThreadOf,
  isSticky,
  optionsOf,
  propertyOf,
  type Options,
} from '../values/options.js';
import { payloadAt } from '../values/payloads.js';
import { siteOf, siteOfCall } from './places.js';
import { usesOfSubject } from './subject-uses.js';
import { outermostOf } from '../program/syntax-index.js';
import { TagReader } from '../values/tag-reader.js';
import { ANY_CLASS, ANY_TEXT, ROUTE_CHANGED, withWildcards } from '../tags.js';
import type { UseDraft } from './use-draft.js';
import { widenedBy } from '../values/widened-tags.js';

type Tags = Pick<Use, 'tags' | 'mayHaveUnusedTags'>;

/** The uses of all calls in the project. One that is past a limit counts as taking any tag. */
export function usesOfCalls(context: FlowContext, onTooComplex: OnTooComplex): UseDraft[] {
  const calls = context.index.calls.flatMap((node) =>
    withinStack(node, () => context.busCalls.in(node)),
  );
  return calls.flatMap((call) =>
    withinLimits(
      () => usesOfCall(context, call),
      (excess) => {
        onTooComplex(siteOfCall(call.node), excess);
        return usesOfCall(context, { ...call, arguments: undefined });
      },
    ),
  );
}

/** One use for the call, or one for each call of the wrappers that give it its tag. */
function usesOfCall(context: FlowContext, call: BusCall): UseDraft[] {
  if (isPassedToSuper(context, call)) return [];
  return CallPath.readEach(context, (path) => tagsOf(context, call, path))
    .filter(([, { tags }]) => tags.length || call.operation.takes === 'nothing')
    .flatMap(([path, tags]) => {
      const draft = draftOf(context, call, path, tags);
      return call.operation.name === 'subject'
        ? draftsOfSubject(context, call, path, draft)
        : draft;
    });
}

/** Making a subject does nothing. The uses of its tag are where the subject is used. */
function draftsOfSubject(
  context: FlowContext,
  call: BusCall,
  path: CallPath,
  made: UseDraft,
): UseDraft[] {
  const { sticky } = optionsOf(context, argumentAt(call, 1));
  return usesOfSubject(context, call.node, path).map(({ role, node, next, isUnconfirmed }) => ({
    use: {
      ...made.use,
      role,
      site: ts.isCallExpression(node) ? siteOfCall(node) : siteOf(node),
      tags: role === 'send' ? made.use.tags : made.use.tags.map(withWildcards),
      // An unknown option must cause no warning: a send counts as sticky, and a receiver does not.
      isSticky: sticky === true || (sticky === null && role === 'send'),
      isUnconfirmed: made.use.isUnconfirmed || isUnconfirmed,
      payload: next && payloadAt(context, path, next.arguments, 0),
    },
    node,
    calls: next ? [next] : [],
  }));
}

function tagsOf(context: FlowContext, call: BusCall, path: CallPath): Tags {
  const { takes } = call.operation;
  if (takes === 'nothing') return { tags: [] };
  // Nobody has to listen to the router.
  if (takes === 'router-options') return { tags: [ROUTE_CHANGED], mayHaveUnusedTags: true };
  const reader = new TagReader(context, path);
  const given =
    takes === 'bridge-options'
      ? bridgedTagsOf(call, path)
      : argumentAt(call, call.operation.tags ?? 0);

  let tags: FlowTag[];
  if (takes === 'instance') tags = given ? reader.classesOf(given) : [ANY_CLASS];
  else tags = given ? reader.tagsOf(given) : [ANY_TEXT, ANY_CLASS];

  if (takes === 'patterns' || takes === 'bridge-options') tags = tags.map(withWildcards);
  // `send` and requests take no class.
  if (takes === 'tag' && call.operation.role !== 'read') tags = textsAmong(tags);
  // An untyped `socket.send(text)` must not silence every tag.
  if (call.isUnconfirmed) tags = tags.filter((tag) => !isDynamic(tag));
  return { tags, mayHaveUnusedTags: reader.metOverride };
}

function bridgedTagsOf(call: BusCall, path: CallPath): ts.Expression | undefined {
  const options = argumentAt(call, 2);
  return options && propertyOf(path.follow(options) ?? options, 'tags');
}

function draftOf(context: FlowContext, call: BusCall, path: CallPath, tags: Tags): UseDraft {
  const { operation } = call;
  const passed = (at: number | undefined): ts.Expression | undefined => {
    const given = argumentAt(call, at);
    return given && path.follow(given, { constants: false });
  };
  const [callback, ofType] = [passed(operation.handler), passed(operation.ofType)];
  const handler = callback && functionOf(context.checker, callback);
  const options = isHiddenBySpread(call, operation.options)
    ? ANY_OPTIONS
    : optionsOf(context, passed(operation.options));
  const node = path.calls.at(-1) ?? call.node;
  const use = {
    role: roleOf(call),
    via: operation.name,
    site: siteOfCall(node),
    ...tags,
    isSticky: operation.isSticky ?? isSticky(options),
    isUnconfirmed: call.isUnconfirmed,
    bus: call.bus && busIdOf(context, call.bus),
    payload:
      call.arguments && operation.payload !== undefined
        ? payloadAt(context, path, call.arguments, operation.payload)
        : undefined,
    accepts: ofType ? acceptedByOfType(context, ofType) : handler && acceptedBy(context, handler),
    hasFilter: !!ofType,
    durable: durableNameOf(options),
    inlineThread: operation.role === 'receive' ? inlineThreadOf(options) : undefined,
    widenedBy: widenedBy(context, call, path),
    droppedAt: isDropped(context, call, options) ? siteOfCall(call.node) : undefined,
  };
  const calls = [call.node, ...path.calls];
  return { use, node, calls, handler };
}

/** Binding twice gives the same binder, so `bus.bind(it).unbind()` is a way to unbind. */
function roleOf({ operation, node }: BusCall): Role {
  const { parent } = outermostOf(node);
  const isEnded =
    ts.isPropertyAccessExpression(parent) && /^un(bind|subscribe)$/.test(parent.name.text);
  return operation.role === 'bind' && isEnded ? 'unbind' : operation.role;
}

function isDropped(
  context: FlowContext,
  { node, operation, bus, isUnconfirmed }: BusCall,
  options: Options,
): boolean {
  if (!operation.returnsBinder || isUnconfirmed) return false;
  if (!ts.isExpressionStatement(outermostOf(node).parent)) return false;
  if (options.signal !== undefined || options.take !== undefined) return false;
  // Outside a class, a function is mostly subscribed for as long as the program runs.
  if (operation.role !== 'bind' && !ts.findAncestor(node, ts.isClassLike)) return false;
  return !bus || !isLocalBus(context, bus, node);
}

/** An override's own callers are uses already, so its `super.send(tag, …)` adds nothing. */
function isPassedToSuper(context: FlowContext, call: BusCall): boolean {
  const method = ts.findAncestor(call.node, ts.isMethodDeclaration);
  if (!method || context.busCalls.operationOf(method) !== call.operation) return false;
  const first = call.arguments?.[0];
  return first?.getText().replace('...', '') === method.parameters[0]?.name.getText();
}

/** Missing if it is left out, or hidden by a spread. */
function argumentAt(call: BusCall, at: number | undefined): ts.Expression | undefined {
  return at === undefined || isHiddenBySpread(call, at) ? undefined : call.arguments?.[at];
}

function isHiddenBySpread(call: BusCall, at: number | undefined): boolean {
  return at !== undefined && !!call.arguments?.slice(0, at + 1).some(ts.isSpreadElement);
}

/** If only classes are found, the type misleads, as a ref's does in Vue's markup. */
function textsAmong(tags: readonly FlowTag[]): FlowTag[] {
  const texts = tags.filter(({ kind }) => kind === 'name' || kind === 'dynamic');
  return texts.length || !tags.length ? texts : [ANY_TEXT];
}
