import type { ShapeTest, Test } from '../../shared/model.js';
import { isIdentifierName, printLiteral, quote } from '../../syntax/printing.js';

/** The classes and shapes of a filter as data, from which the bus tells a near miss. */
export function expectationsOf(filter: readonly Test[]): string[] {
  return filter.flatMap((test) => {
    if (test.kind === 'shape') return printShape(test);
    if (test.kind !== 'instance') return [];
    const builtIn = test.of.naming?.kind === 'global' ? ', builtIn: true' : '';
    return [`{ class: ${quote(test.of.name)}${builtIn} }`];
  });
}

function printShape({ members }: ShapeTest): string[] {
  const keys = members.filter(({ values }) => !values?.includes(undefined)).map(({ key }) => key);
  if (!members.length) return [];
  const discriminants = members.flatMap(({ key, values }) =>
    values
      ? `${isIdentifierName(key) ? key : quote(key)}: [${values.map(printLiteral).join(', ')}]`
      : [],
  );
  const where = discriminants.length ? `, where: { ${discriminants.join(', ')} }` : '';
  return [`{ keys: [${keys.map(quote).join(', ')}]${where} }`];
}
