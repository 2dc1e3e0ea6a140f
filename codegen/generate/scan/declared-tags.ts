import type { HandlerKind } from '../../shared/handler-kinds/handler-kind.js';
import { ts } from '../../project/typescript.js';
import type { Ambient } from './ambient.js';
import { membersOf } from '../../syntax/filter.js';
import { isOurSymbol } from '../../syntax/symbols.js';

/** The tags that the project declares by hand, in `ApolloEvents` and `ApolloRequests`. */
export class DeclaredTags {
  readonly #checker: ts.TypeChecker;
  readonly #interfaces = new Map<string, ts.Type>();

  constructor(checker: ts.TypeChecker, { tagDeclarations }: Ambient) {
    this.#checker = checker;
    for (const { node } of tagDeclarations) {
      const type = checker.getTypeAtLocation(node);
      if (isOurSymbol(type.getSymbol())) this.#interfaces.set(type.symbol.name, type);
    }
  }

  /** Says how a method contradicts the declaration of its tag, if it does. */
  contradiction(
    { declaredIn, filters }: HandlerKind,
    tag: string,
    method: ts.MethodDeclaration,
    taken: ts.Type | undefined,
  ): string | undefined {
    const checker = this.#checker;
    const declared = this.#typeOf(tag, declaredIn);
    if (!declared) return undefined;
    const differs = (verb: string, actual: ts.Type, expected: ts.Type): string =>
      `${verb} ${checker.typeToString(actual)}, but ${declaredIn} declares ` +
      `${checker.typeToString(expected)} for ${JSON.stringify(tag)}`;
    if (filters) {
      return taken && !this.#overlaps(declared, taken)
        ? differs('takes', taken, declared)
        : undefined;
    }

    // With no filter, the method gets every argument that the declaration allows.
    const signature = declared.getCallSignatures()[0];
    if (!signature) return undefined;
    const parameter = signature.parameters[0];
    const sent = parameter ? checker.getTypeOfSymbol(parameter) : checker.getUndefinedType();
    const fits = (type: ts.Type): boolean =>
      !taken || membersOf(checker, taken).some((each) => checker.isTypeAssignableTo(type, each));
    if (taken && !membersOf(checker, sent).every(fits)) return differs('takes', taken, sent);
    const [result, promised] = [checker.getSignatureFromDeclaration(method)!, signature].map(
      (each) => checker.getAwaitedType(each.getReturnType()) ?? checker.getAnyType(),
    ) as [ts.Type, ts.Type];
    const isKept =
      promised.flags & ts.TypeFlags.Void || checker.isTypeAssignableTo(result, promised);
    return isKept ? undefined : differs('returns', result, promised);
  }

  #typeOf(tag: string, declaredIn: string): ts.Type | undefined {
    const checker = this.#checker;
    const tags = this.#interfaces.get(declaredIn);
    const property = tags?.getProperty(tag);
    if (!tags || property) return property && checker.getTypeOfSymbol(property);
    const literal = checker.getStringLiteralType(tag);
    return checker
      .getIndexInfosOfType(tags)
      .find(({ keyType }) => checker.isTypeAssignableTo(literal, keyType))?.type;
  }

  /** A receiver may take more than is sent, or only a part of it, but not something else. */
  #overlaps(declared: ts.Type, taken: ts.Type): boolean {
    const checker = this.#checker;
    return membersOf(checker, declared).some((sent) =>
      membersOf(checker, taken).some(
        (each) => checker.isTypeAssignableTo(sent, each) || checker.isTypeAssignableTo(each, sent),
      ),
    );
  }
}
