import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import { ourNameOf, symbolOf, unwrap } from '../../../syntax/symbols.js';
import { CallPath } from '../calls/call-path.js';
import type { FlowContext } from '../calls/context.js';
import { bindingUses, type UseDraft } from './use-draft.js';
import { functionOf, listLoopedBy, listOf, resultsOf } from '../calls/functions.js';
import { withinLimits, type OnTooComplex } from '../limits.js';
import type { FlowTag } from '../model.js';
import { propertyOf } from '../values/options.js';
import { siteOf } from './places.js';
import { callMadeTo, expressionOf } from '../program/syntax-index.js';
import { choicesIn, TagReader } from '../values/tag-reader.js';
import { ANY_CLASS, distinct, exactClass } from '../tags.js';

const VIA = 'ApolloModule';

/** The keys under which Nest's modules and testing modules take providers, and what each holds. */
const PROVIDER_KEYS = new Map<string, 'classes' | 'instance' | 'factory'>([
  ['providers', 'classes'],
  ['extraProviders', 'classes'],
  ['controllers', 'classes'],
  ['useClass', 'classes'],
  ['useValue', 'instance'],
  ['useFactory', 'factory'],
]);

export function usesNestModule({ checker, index }: FlowContext): boolean {
  return ['forRoot', 'forRootAsync'].some((method) =>
    index.identifiers
      .get(method)
      ?.some((name) => ourNameOf(checker, expressionOf(name)) === method),
  );
}

/** `ApolloModule` binds and unbinds every provider, controller and module. */
export function usesOfNestModules(context: FlowContext, onTooComplex: OnTooComplex): UseDraft[] {
  const names = [...PROVIDER_KEYS.keys()].flatMap(
    (key) => context.index.identifiers.get(key) ?? [],
  );
  const providers = names.flatMap((name) => {
    const tags = withinLimits(
      () => classesGivenTo(context, name),
      (excess) => {
        onTooComplex(siteOf(name), excess);
        return [ANY_CLASS];
      },
    );
    return bindingUses(VIA, name, tags);
  });
  return [...providers, ...usesOfModuleClasses(context)];
}

function classesGivenTo(context: FlowContext, name: ts.MemberName): FlowTag[] {
  const read = PROVIDER_KEYS.get(name.text) === 'classes' ? classesListedIn : classesOfInstance;
  const found = CallPath.readEach(context, (path) =>
    valuesGivenTo(context, name).flatMap((value) => read(context, path, value)),
  );
  return distinct(found.flatMap(([, tags]) => tags));
}

function usesOfModuleClasses({ classes, index }: FlowContext): UseDraft[] {
  const isModule = (decorator: ts.Decorator): boolean => /\bModule\(/.test(decorator.getText());
  return index.classes.flatMap((node) => {
    const type = ts.getDecorators(node)?.some(isModule) && classes.ofDeclaration(node);
    return type ? bindingUses(VIA, node, [exactClass(type)]) : [];
  });
}

/** `x` in `name: x`, `a.name = x`, `a.name(x)` and `a.name.push(x)`. For a factory, its results. */
function valuesGivenTo({ checker }: FlowContext, name: ts.MemberName): readonly ts.Expression[] {
  const { parent } = name;
  const isKey = ts.isObjectLiteralElement(parent) && parent.name === name;
  const isFactory = PROVIDER_KEYS.get(name.text) === 'factory';
  if (!isKey) {
    const isMember = ts.isPropertyAccessExpression(parent);
    return isMember && !isFactory ? valuesPutIn(expressionOf(name)) : [];
  }
  const object = parent.parent as ts.Expression;
  const value = propertyOf(object, name.text);
  if (!isFactory) return value ? [value] : [];
  // A library's `forRootAsync({ useFactory })` makes options, and has no `provide`.
  if (!propertyOf(object, 'provide')) return [];
  const factory = ts.isMethodDeclaration(parent) ? parent : value && functionOf(checker, value);
  return factory ? resultsOf(factory) : [];
}

/** What is assigned to the expression, pushed onto it or passed to it, where it stands. */
function valuesPutIn(node: ts.Expression): readonly ts.Expression[] {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node ? [parent.right] : [];
  const isPush = ts.isPropertyAccessExpression(parent) && /^(push|unshift)$/.test(parent.name.text);
  return callMadeTo(isPush ? parent : node)?.arguments ?? [];
}

function classesOfInstance(context: FlowContext, path: CallPath, value: ts.Expression): FlowTag[] {
  const origin = path.follow(value);
  if (!origin || ts.isObjectLiteralExpression(unwrap(origin))) return [];
  return new TagReader(context, path).classesOf(value).flatMap((tag) => {
    if (tag.kind !== 'dynamic-class' || tag.keys.length) return [tag];
    // Many factories return `any`. What they return was still made somewhere.
    return context.index.constructions.flatMap((it) => classesNamedBy(context, it.expression));
  });
}

/** Reads a class, or a list of providers however it is put together. */
function classesListedIn(context: FlowContext, path: CallPath, list: ts.Expression): FlowTag[] {
  const tags: FlowTag[] = [];
  const reached = new Set([list]);
  for (const each of reached) {
    const origin = path.follow(each);
    if (!origin) continue;
    const parts = itemSourcesOf(context, unwrap(origin));
    if (parts) for (const part of parts) reached.add(part);
    else tags.push(...classesNamedBy(context, unwrap(origin), ANY_CLASS));
  }
  return tags;
}

/** The expressions from which a list gets its items. Missing if only its type can tell. */
function itemSourcesOf(
  context: FlowContext,
  node: ts.Expression,
): readonly ts.Expression[] | undefined {
  const { checker, names, mutations } = context;
  // A provider object is read where its `useClass` stands, and `options.providers` where it is given.
  if (ts.isObjectLiteralExpression(node)) return [];
  if (ts.isPropertyAccessExpression(node) && PROVIDER_KEYS.has(node.name.text)) return [];
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  if (ts.isArrowFunction(node)) return resultsOf(node);
  if (ts.isCallExpression(node)) {
    const fn = functionOf(checker, node.expression);
    if (fn) return resultsOf(fn);
    const callee = node.expression;
    if (callee.getText() === 'Object.values') return undefined;
    if (listLoopedBy(node)) return node.arguments;
    // A library can only provide the classes that it is given.
    const isOfList = ts.isPropertyAccessExpression(callee) && isList(checker, callee.expression);
    return isOfList ? [callee.expression, ...node.arguments] : node.arguments;
  }
  const declaration = names.declarationOf(node);
  if (!declaration || ts.isClassLike(declaration)) return choicesIn(node);
  if (declaration.getSourceFile().isDeclarationFile) return [];
  if (ts.isBindingElement(declaration) && PROVIDER_KEYS.has(declaration.name.getText())) return [];
  const looped = listOf(declaration);
  if (looped) return [looped];
  const initializer = (declaration as Partial<ts.HasExpressionInitializer>).initializer;
  if (!initializer || ts.isParameter(declaration)) return undefined;
  const added = mutations.isReplaced(declaration) ? names.of(declaration).map(expressionOf) : [];
  return [initializer, ...added.flatMap(valuesPutIn)];
}

/** The classes that an expression's type allows, and `otherwise` if it allows any. */
function classesNamedBy(
  { checker, classes }: FlowContext,
  node: ts.Expression,
  otherwise?: FlowTag,
): FlowTag[] {
  const symbol = symbolOf(checker, node);
  if (symbol && symbol.flags & ts.SymbolFlags.Class) {
    return [exactClass(classes.ofSymbol(symbol))];
  }
  const types = isList(checker, node)
    ? itemTypesOf(checker, node)
    : [checker.getTypeAtLocation(node)];
  return types
    .flatMap((type) => membersOf(checker, type))
    .flatMap((type): FlowTag[] => {
      const owner = type.getSymbol();
      if (!type.getConstructSignatures().length && !(type.flags & ts.TypeFlags.Any)) return [];
      if (!owner || !(owner.flags & ts.SymbolFlags.Class)) return otherwise ? [otherwise] : [];
      // A variable of type `typeof Base` may hold a subclass; an item of `Object.values` does not.
      const orSubclass = !ts.isCallExpression(node);
      return [{ kind: 'class', type: classes.ofSymbol(owner), orSubclass }];
    });
}

function itemTypesOf(checker: ts.TypeChecker, list: ts.Expression): ts.Type[] {
  // The type of `Object.values(all)` merges classes that look alike.
  const object = ts.isCallExpression(list) && list.arguments[0];
  const members = object ? checker.getTypeAtLocation(object).getProperties() : [];
  if (members.length) return members.map((member) => checker.getTypeOfSymbol(member));
  const item = checker.getTypeAtLocation(list).getNonNullableType().getNumberIndexType();
  return item ? [item] : [];
}

function isList(checker: ts.TypeChecker, node: ts.Expression): boolean {
  return checker.isArrayLikeType(checker.getTypeAtLocation(node).getNonNullableType());
}
