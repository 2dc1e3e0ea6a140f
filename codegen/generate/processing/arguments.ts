import { DiagnosticError, error } from '../../shared/diagnostic.js';
import type { Value } from '../../processors/api/types.js';
import { locationOf } from '../../project/location.js';
import { ts } from '../../project/typescript.js';
import type { Constant, Constants } from '../../syntax/constants.js';
import { constantInitializerOf, symbolOf } from '../../syntax/symbols.js';
import type { ReferenceMaker } from './reference-maker.js';

/** Evaluates a decorator's arguments. Throws a `DiagnosticError` for one that it cannot. */
export class Arguments {
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly constants: Constants,
    private readonly references: ReferenceMaker,
  ) {}

  of(call: ts.CallExpression | undefined): Value[] {
    return (call?.arguments ?? []).flatMap((argument): Value[] => {
      if (!ts.isSpreadElement(argument)) return [this.#valueOf(this.constants.evaluate(argument))];
      const spread = this.constants.evaluate(argument.expression);
      if (spread.kind !== 'array') throw notConstant(argument);
      return spread.items.map((item) => this.#valueOf(item));
    });
  }

  #valueOf(constant: Constant): Value {
    if (constant.kind === 'literal') return constant.value;
    if (constant.kind === 'class') return this.references.of(constant.symbol.valueDeclaration!);
    const exported = isKnown(constant) ? undefined : this.#exportedValueOf(constant.node);
    if (exported) return exported;
    if (constant.kind === 'unknown') throw notConstant(constant.node);
    if (constant.kind === 'array') return constant.items.map((item) => this.#valueOf(item));
    return Object.fromEntries(
      Array.from(constant.members, ([key, member]) => [key, this.#valueOf(member)]),
    );
  }

  /** The exported value that a name stands for, also through `const a = b`. */
  #exportedValueOf(start: ts.Node): Value {
    const names = new Set([start]);
    for (const name of names) {
      if (!ts.isIdentifier(name) && !ts.isPropertyAccessExpression(name)) break;
      const declaration = symbolOf(this.checker, name)?.valueDeclaration;
      if (!declaration) break;
      const reference = this.references.of(declaration);
      if (reference.referent.exported || reference.referent.isGlobal) return reference;
      names.add(constantInitializerOf(declaration) ?? name);
    }
    return undefined;
  }
}

function isKnown(constant: Constant): boolean {
  if (constant.kind === 'array') return constant.items.every(isKnown);
  if (constant.kind === 'object') return [...constant.members.values()].every(isKnown);
  return constant.kind !== 'unknown';
}

function notConstant(node: ts.Node): DiagnosticError {
  const mend = 'write a constant, or export the value and give its name';
  const message = `this argument is not known at build time; ${mend}`;
  return new DiagnosticError(error('non-constant-argument', locationOf(node), message));
}
