import { Node, type Type } from '../../api/api.js';

// `update` and `shown` are common names. Types tell a page's own methods from those for the router.

interface Method {
  readonly isPublic: boolean;
  readonly parameters: readonly Type[];
  readonly result: Type;
}

/**
 * Whether the page's `update` is public and takes `{ signal }`. `undefined` leaves it to the
 * router: there is none, it is a library's, as Lit's is, or it may have forgotten its parameter.
 */
export function isUpdateForRouter(page: Node): boolean | undefined {
  const method = methodOf(page, 'update');
  if (!method || page.getType().getProperty('requestUpdate')) return undefined;
  const [first] = method.parameters;
  if (!method.isPublic) return false;
  if (!first) return undefined;
  const type = first.getNonNullableType();
  const signal = type.getProperty('signal')?.getTypeAtLocation(page).getNonNullableType();
  const needsMore = type
    .getProperties()
    .some((it) => it.getName() !== 'signal' && !it.isOptional());
  return signal?.getSymbol()?.getName() === 'AbortSignal' && !needsMore;
}

/** Whether the page has a `shown` that is not public, takes something or answers a question. */
export function hasOwnShown(page: Node): boolean {
  const method = methodOf(page, 'shown');
  return !!method && (!method.isPublic || method.parameters.length > 0 || isAnswer(method.result));
}

function isAnswer(result: Type): boolean {
  if (result.getProperty('then') || result.getProperty('redirectTo')) return false;
  if (result.isUnion()) return result.getUnionTypes().some(isAnswer);
  return !(result.isVoid() || result.isUndefined() || result.isNever() || result.isAny());
}

function methodOf(page: Node, name: string): Method | undefined {
  const member = page.getType().getProperty(name);
  const [signature] = member?.getTypeAtLocation(page).getCallSignatures() ?? [];
  if (!member || !signature) return undefined;
  const isHidden = (node: Node): boolean =>
    Node.isScoped(node) && String(node.getScope()) !== 'public';
  return {
    isPublic: !member.getDeclarations().some(isHidden),
    parameters: signature.getParameters().map((each) => each.getTypeAtLocation(page)),
    result: signature.getReturnType(),
  };
}
