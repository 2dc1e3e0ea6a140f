import { isOurFile } from '../../../project/packages.js';
import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import { isOurSymbol, symbolOf, unwrap } from '../../../syntax/symbols.js';
import { listLoopedBy } from './functions.js';
import { OPERATION_BY_NAME, type Operation } from './operations.js';
import { RenamedOperations } from './renamed-operations.js';
import { isMemberAccess, outermostOf, type SyntaxIndex } from '../program/syntax-index.js';

export interface BusCall {
  readonly node: ts.CallExpression;
  readonly operation: Operation;
  /** Missing if the method is handed on, to be called out of sight. */
  readonly arguments: readonly ts.Expression[] | undefined;
  /** What stands before the dot. */
  readonly bus: ts.Expression | undefined;
  /** Whether only its name suggests that the call is ours. */
  readonly isUnconfirmed: boolean;
}

/** Tells the calls of this package from others of the same name, by their types. */
export class BusCalls {
  readonly #checker: ts.TypeChecker;
  readonly #index: SyntaxIndex;
  readonly #operations = new Map<ts.Node, Operation | undefined>();
  readonly #renamed: RenamedOperations;
  #busInterfaceMembers: ReadonlySet<ts.Node> | undefined;

  constructor(checker: ts.TypeChecker, index: SyntaxIndex) {
    this.#checker = checker;
    this.#index = index;
    this.#renamed = new RenamedOperations(index, (node) => this.#operationsOf(node).length > 0);
  }

  /** The operations that a call makes or hands on. Mostly there is none. */
  in(node: ts.CallExpression): BusCall[] {
    return ts.isDecorator(node.parent) ? [] : [...this.#read(node), ...this.#readHandedOn(node)];
  }

  /** Whether a type is `Apollo` or a subclass. */
  isBus(type: ts.Type): boolean {
    return membersOf(this.#checker, type).some((each) => {
      const symbol = each.getSymbol();
      if (symbol?.name === 'Apollo' && isOurSymbol(symbol)) return true;
      return each.isClassOrInterface() && !!each.getBaseTypes()?.some((base) => this.isBus(base));
    });
  }

  /** The operation that a declaration is or overrides. */
  operationOf(declaration: ts.Declaration): Operation | undefined {
    if (!this.#operations.has(declaration)) {
      const operation = operationNamedLike(declaration);
      const isOurs =
        operation &&
        (ts.isClassLike(declaration.parent)
          ? this.isBus(this.#checker.getTypeAtLocation(declaration.parent))
          : ts.isFunctionDeclaration(declaration) &&
            !!operation.isFunction &&
            isOurFile(declaration.getSourceFile().fileName));
      this.#operations.set(declaration, isOurs ? operation : undefined);
    }
    return this.#operations.get(declaration);
  }

  #read(node: ts.CallExpression): BusCall[] {
    const callee = unwrap(node.expression);
    const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : '';
    if (!node.arguments.length && name !== 'reset') return [];
    if (!this.#mayBeOurs(callee)) return [];
    const bus = isMemberAccess(callee) ? callee.expression : undefined;
    if (bus && ['bind', 'call', 'apply'].includes(name)) {
      const indirect = this.#operationsOf(bus).flatMap((it) => this.#readIndirect(node, it, name));
      if (indirect.length) return indirect;
    }
    const call = { node, bus, arguments: node.arguments, isUnconfirmed: false };
    const operations = this.#operationsOf(callee);
    if (operations.length) return operations.map((operation) => ({ ...call, operation }));

    const operation = OPERATION_BY_NAME.get(name);
    if (!operation || !bus) return [];
    if (
      this.isBus(this.#checker.getTypeAtLocation(unwrap(bus))) ||
      this.#isOfBusInterface(callee)
    ) {
      return [{ ...call, operation }];
    }
    const isUntyped = this.#checker.getTypeAtLocation(bus).flags & ts.TypeFlags.Any;
    return isUntyped ? [{ ...call, operation, isUnconfirmed: true }] : [];
  }

  /** Rules out most callees by name or declaration, because types are slow to work out. */
  #mayBeOurs(callee: ts.Expression): boolean {
    if (ts.isIdentifier(callee)) {
      const declaration = symbolOf(this.#checker, callee)?.valueDeclaration;
      return (
        !declaration || !ts.isFunctionDeclaration(declaration) || !!this.operationOf(declaration)
      );
    }
    if (!ts.isPropertyAccessExpression(callee)) return true;
    const name = callee.name.text;
    return (
      OPERATION_BY_NAME.has(name) ||
      name === 'call' ||
      name === 'apply' ||
      this.#renamed.mayInclude(name)
    );
  }

  /** `bus.send.call(bus, …)`, `.apply(…)` and `.bind(…)`. */
  #readIndirect(node: ts.CallExpression, operation: Operation, how: string): BusCall[] {
    const [bus, ...given] = node.arguments;
    const call = { node, operation, bus, isUnconfirmed: false };
    if (how === 'call') return [{ ...call, arguments: given }];
    if (how === 'apply') return [{ ...call, arguments: undefined }];
    if (given.length) {
      // The payload comes later.
      return [{ ...call, arguments: given, operation: { ...operation, payload: undefined } }];
    }
    // A copy that keeps the method's type is found where it is called.
    const expected = this.#checker.getContextualType(node);
    const keepsType = !expected || this.#operationsIn(expected).length > 0;
    return keepsType || listLoopedBy(node.parent) ? [] : [{ ...call, arguments: undefined }];
  }

  /** `list.forEach(bus.bind, bus)`, or any other call that is given a method with its bus. */
  #readHandedOn(node: ts.CallExpression): BusCall[] {
    const list = listLoopedBy(node);
    return node.arguments.flatMap((given, at) => {
      const method = unwrap(given);
      const bus = node.arguments[at + 1];
      const isLoopBody =
        !!list && at === 0 && !ts.isFunctionLike(method) && this.#mayBeOurs(method);
      if (!isLoopBody && !this.#isMethodOf(method, bus)) return [];
      return this.#operationsOf(method).map((operation) => ({
        node,
        operation: { ...operation, payload: undefined, returnsBinder: false },
        arguments: isLoopBody && this.#isArray(list) ? [list] : undefined,
        bus,
        isUnconfirmed: false,
      }));
    });
  }

  #isMethodOf(method: ts.Expression, bus: ts.Expression | undefined): boolean {
    const isNamed =
      ts.isPropertyAccessExpression(method) && OPERATION_BY_NAME.has(method.name.text);
    return isNamed && !!bus && this.isBus(this.#checker.getTypeAtLocation(bus));
  }

  #isArray(node: ts.Expression): boolean {
    return this.#checker.isArrayLikeType(this.#checker.getTypeAtLocation(node));
  }

  #operationsOf(callee: ts.Node): Operation[] {
    return this.#operationsIn(this.#checker.getTypeAtLocation(callee));
  }

  #operationsIn(type: ts.Type): Operation[] {
    const signatures = membersOf(this.#checker, type).flatMap((it) => it.getCallSignatures());
    const operations = signatures.flatMap(
      ({ declaration }) => (declaration && this.operationOf(declaration)) ?? [],
    );
    return [...new Set(operations)];
  }

  /** Whether the member belongs to an interface of the project that a bus is passed as. */
  #isOfBusInterface(callee: ts.Expression): boolean {
    const declaration = symbolOf(this.#checker, callee)?.declarations?.[0];
    if (!declaration || declaration.getSourceFile().isDeclarationFile) return false;
    const isSignature = ts.isMethodSignature(declaration) || ts.isPropertySignature(declaration);
    return (
      isSignature &&
      (this.#busInterfaceMembers ??= this.#findBusInterfaceMembers()).has(declaration)
    );
  }

  #findBusInterfaceMembers(): Set<ts.Node> {
    const checker = this.#checker;
    const { calls, constructions, identifiers } = this.#index;
    const names = [...identifiers.values()].flat();
    const values = names.map((it) => (ts.isPropertyAccessExpression(it.parent) ? it.parent : it));
    const members = [...values, ...calls, ...constructions]
      .filter((value) => isHandedOn(value) && this.isBus(checker.getTypeAtLocation(value)))
      .flatMap((value) => checker.getContextualType(value) ?? [])
      .flatMap((expected) => membersOf(checker, expected))
      .flatMap((expected) => expected.getProperties());
    return new Set(members.flatMap((member) => member.declarations ?? []));
  }
}

function operationNamedLike(declaration: ts.Declaration): Operation | undefined {
  const name = ts.getNameOfDeclaration(declaration);
  return name && ts.isIdentifier(name) ? OPERATION_BY_NAME.get(name.text) : undefined;
}

function isHandedOn(value: ts.Expression): boolean {
  const node = outermostOf(value);
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  return (
    node !== value ||
    (parent as Partial<ts.HasExpressionInitializer>).initializer === node ||
    (ts.isBinaryExpression(parent) && parent.right === node) ||
    (ts.isArrowFunction(parent) && parent.body === node) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isJsxExpression(parent)
  );
}
