import { ts } from '../../../project/typescript.js';
import { OPERATION_BY_NAME } from './operations.js';
import { callMadeTo, expressionOf, type SyntaxIndex } from '../program/syntax-index.js';

/**
 * Tells which members with other names may hold an operation, as in `{ emit: bus.send.bind(bus) }`.
 * Working out the type of every method call instead would take a third of the compiler's time.
 */
export class RenamedOperations {
  readonly #index: SyntaxIndex;
  readonly #isOperation: (node: ts.Node) => boolean;
  readonly #names = new Map<string, boolean>();
  #isAnyUsedAsValue: boolean | undefined;

  constructor(index: SyntaxIndex, isOperation: (node: ts.Node) => boolean) {
    this.#index = index;
    this.#isOperation = isOperation;
  }

  mayInclude(name: string): boolean {
    if (!(this.#isAnyUsedAsValue ??= this.#findUseAsValue())) return false;
    if (!this.#names.has(name)) {
      const mayHoldValue = ({ parent }: ts.Node): boolean =>
        !ts.isPropertyAccessExpression(parent) &&
        !ts.isMethodDeclaration(parent) &&
        !ts.isMethodSignature(parent);
      this.#names.set(name, !!this.#index.identifiers.get(name)?.some(mayHoldValue));
    }
    return this.#names.get(name)!;
  }

  /** Whether the project names an operation, or its type, anywhere without calling it. */
  #findUseAsValue(): boolean {
    const { identifiers, quotedKeys } = this.#index;
    return [...OPERATION_BY_NAME.values()].some(
      ({ name, isFunction }) =>
        quotedKeys.has(name) ||
        identifiers.get(name)?.some((it) => isUsedAsValue(it, isFunction) && this.#isOperation(it)),
    );
  }
}

function isUsedAsValue(name: ts.MemberName, isFunction = false): boolean {
  const { parent } = name;
  if (callMadeTo(expressionOf(name))) return false;
  if (ts.isImportOrExportSpecifier(parent)) return !!parent.propertyName;
  const isMember = ts.isPropertyAccessExpression(parent) && parent.name === name;
  return isFunction || isMember || ts.isBindingElement(parent) || ts.isQualifiedName(parent);
}
