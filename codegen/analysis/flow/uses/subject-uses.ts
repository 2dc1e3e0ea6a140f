import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import { unwrap } from '../../../syntax/symbols.js';
import type { CallPath } from '../calls/call-path.js';
import { isInMarkup } from '../program/components/source.js';
import type { FlowContext } from '../calls/context.js';
import { parameterFor } from '../calls/functions.js';
import { callMadeTo, expressionOf, outermostOf } from '../program/syntax-index.js';

/** One thing that is done with what `bus.subject` returns. */
export interface SubjectUse {
  readonly role: 'send' | 'receive';
  readonly node: ts.Node;
  /** Set for a call of `next`. */
  readonly next?: ts.CallExpression;
  /** Set where the subject goes out of sight, and may be used either way. */
  readonly isUnconfirmed?: boolean;
}

const RECEIVING_MEMBERS = /^(subscribe|pipe|forEach|asObservable|toPromise)$/;

/** Follows a subject through variables, fields, parameters and results to where it is used. */
export function usesOfSubject(
  context: FlowContext,
  made: ts.CallExpression,
  path: CallPath,
): SubjectUse[] {
  const uses: SubjectUse[] = [];
  const reached = new Set<ts.Expression>([made]);
  for (const each of reached) {
    const node = outermostOf(each);
    const own = usesAt(context.checker, node);
    if (own) {
      uses.push(...own);
      continue;
    }
    const destinations = destinationsOf(context, node, path);
    if (destinations) for (const next of destinations) reached.add(next);
    else uses.push(...eitherWayAt(node));
  }
  // A template that is not read may be all that uses it.
  return uses.length ? uses : eitherWayAt(made);
}

function eitherWayAt(node: ts.Node): SubjectUse[] {
  return (['send', 'receive'] as const).map((role) => ({ role, node, isUnconfirmed: true }));
}

/** Missing if the subject is only handed on here. */
function usesAt(checker: ts.TypeChecker, node: ts.Expression): SubjectUse[] | undefined {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) {
    const call = callMadeTo(parent);
    if (parent.name.text === 'next') return [{ role: 'send', node: call ?? parent, next: call }];
    return RECEIVING_MEMBERS.test(parent.name.text)
      ? [{ role: 'receive', node: call ?? parent }]
      : [];
  }
  const name = unwrap(node);
  const isSvelteStore = ts.isIdentifier(name) && name.text.startsWith('$');
  if (isSvelteStore && !checker.getSymbolAtLocation(name)) return [{ role: 'receive', node: name }];
  const expected = membersOf(checker, checker.getContextualType(node) ?? checker.getAnyType());
  const has = (key: string): boolean => expected.some((type) => type.getProperty(key));
  const isSubject = expected.some((type) => type.getProperty('next') && type.getProperty('pipe'));
  // `source.subscribe(subject)` takes an observer, and `takeUntil(subject)` an observable.
  if (!isSubject && has('pipe')) return [{ role: 'receive', node }];
  if (!isSubject && has('next')) return [{ role: 'send', node }];
  return isGivenToOperator(checker, node) ? [{ role: 'receive', node }] : undefined;
}

/** `merge(a, b)` and `combineLatest([a, b])` are generic, so the expected type says nothing. */
function isGivenToOperator(checker: ts.TypeChecker, node: ts.Expression): boolean {
  const { parent } = ts.isArrayLiteralExpression(node.parent) ? node.parent : node;
  const declaration =
    ts.isCallExpression(parent) && checker.getResolvedSignature(parent)?.declaration;
  return (
    !!declaration &&
    /\/rxjs\/.*\/(observable|operators)\//.test(declaration.getSourceFile().fileName)
  );
}

/** The expressions that give the subject back after it is handed on here. Missing if unknown. */
function destinationsOf(
  context: FlowContext,
  node: ts.Expression,
  path: CallPath,
): readonly ts.Expression[] | undefined {
  const { parent } = node;
  // In markup, what looks like a statement may be handed to another component.
  if (ts.isExpressionStatement(parent))
    return isInMarkup(node.getSourceFile(), unwrap(node).getStart()) ? undefined : [];
  if (ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node)) {
    const fn = ts.findAncestor(parent, ts.isFunctionLike)!;
    if (ts.isGetAccessor(fn)) return readsOf(context, fn);
    const call = path.callOf(fn);
    if (call) return [call];
    const { calls, mayHaveMore } = context.callers.of(fn);
    return mayHaveMore ? undefined : calls;
  }
  if (isAssignment(parent) && parent.left === node) return [];
  const holder = holderOf(context, node);
  return holder && readsOf(context, holder);
}

/** The variable, field or parameter into which the value is put. */
function holderOf(
  { checker, names }: FlowContext,
  value: ts.Expression,
): ts.Declaration | undefined {
  const { parent } = value;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent)) return parent;
  if (isAssignment(parent)) return names.declarationOf(parent.left);
  return ts.isCallExpression(parent) ? parameterFor(checker, parent, value) : undefined;
}

function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

function readsOf(
  { names, index }: FlowContext,
  holder: ts.Declaration,
): ts.Expression[] | undefined {
  const own = ts.getNameOfDeclaration(holder);
  if (!own || !ts.isMemberName(own)) return undefined;
  // A field may also be read by destructuring, or through an interface.
  const namesakes = ts.isClassElement(holder) ? [...names.byDeclaration(own.text).keys()] : [];
  if (namesakes.some((it) => it && (ts.isBindingElement(it) || ts.isPropertySignature(it)))) {
    return undefined;
  }
  const mentions = names.of(holder);
  // Svelte subscribes to `count` where `$count` is written.
  const stores = mentions.flatMap((it) =>
    (index.identifiers.get(`$${it.text}`) ?? []).filter(
      (each) => each.getSourceFile() === it.getSourceFile(),
    ),
  );
  const isRead = (name: ts.MemberName): boolean =>
    name !== own && !ts.isImportOrExportSpecifier(name.parent);
  return [...mentions.filter(isRead), ...new Set(stores)].map(expressionOf);
}
