import type { Argument } from '../../shared/handler-kinds/handler-kind.js';
import type { ClassReference } from '../../shared/model.js';
import { locationOf } from '../../project/location.js';
import { ts } from '../../project/typescript.js';
import type { Constant, Constants } from '../../syntax/constants.js';
import type { OurDecorator } from '../../syntax/decorators.js';
import { symbolOf } from '../../syntax/symbols.js';

/** Evaluates the arguments of one of our decorators. */
export function readArguments(
  call: ts.CallExpression,
  decorator: OurDecorator,
  checker: ts.TypeChecker,
  constants: Constants,
  referTo: (symbol: ts.Symbol) => ClassReference,
): Argument[] {
  const convert = (constant: Constant, outer: ts.Node): Argument => {
    // A part of a constant that is declared elsewhere is reported where the constant is used.
    const { node } = constant;
    const isWithin =
      node.getSourceFile() === outer.getSourceFile() &&
      node.pos >= outer.pos &&
      node.end <= outer.end;
    const place = isWithin ? node : outer;
    const location = locationOf(place);
    switch (constant.kind) {
      case 'class':
        return {
          kind: 'class',
          location,
          reference: referTo(constant.symbol),
        };
      case 'array':
        return { kind: 'array', location, items: constant.items.map((it) => convert(it, place)) };
      case 'object': {
        const members = [...constant.members].map(
          ([key, it]) => [key, convert(it, place)] as const,
        );
        return { kind: 'object', location, members: new Map(members) };
      }
      case 'unknown':
        return {
          kind: 'unknown',
          location,
          brokenImport: brokenImportOf(checker, node),
          ...(constant.nameOf && { nameOf: referTo(constant.nameOf) }),
        };
      default:
        return { ...constant, location };
    }
  };
  return call.arguments.flatMap((argument): readonly Argument[] => {
    // A wrapper may be right for its other uses, so the fault lies with this one.
    const place = decorator.constants ? decorator.node : argument;
    if (!ts.isSpreadElement(argument)) return [convert(constants.evaluate(argument), place)];
    const spread = convert(constants.evaluate(argument.expression), place);
    return spread.kind === 'array'
      ? spread.items
      : [{ kind: 'unknown', location: spread.location }];
  });
}

/** The module that `name` in `name.member` is imported from, if it is not found there. */
function brokenImportOf(checker: ts.TypeChecker, node: ts.Node): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return brokenImportOf(checker, node.expression);
  if (!ts.isIdentifier(node) || symbolOf(checker, node)?.declarations?.length) return undefined;
  const alias = checker.getSymbolAtLocation(node)?.declarations?.[0];
  return ts.findAncestor(alias, ts.isImportDeclaration)?.moduleSpecifier.getText();
}

/** The classes whose `name` is among the arguments. */
export function classesNamedIn(given: readonly Argument[]): ClassReference[] {
  return given.flatMap((argument) => {
    if (argument.kind === 'array') return classesNamedIn(argument.items);
    if (argument.kind === 'object') return classesNamedIn([...argument.members.values()]);
    return (argument.kind === 'unknown' && argument.nameOf) || [];
  });
}
