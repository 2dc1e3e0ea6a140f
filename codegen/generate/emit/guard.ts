import type { ClassReference, ShapeMember, Test } from '../../shared/model.js';
import { printLiteral, printMember, quote } from '../../syntax/printing.js';

export const IS_OBJECT =
  "(typeof data === 'object' && data !== null) || typeof data === 'function'";

export interface GuardStyle {
  /** An expression that gives the class at run time. Globals are not asked for. */
  readonly nameClass: (reference: ClassReference) => string;
  /** A shorter test that `data` is an object or a function. */
  readonly isObject?: () => string;
}

/** A filter as a condition on `data`: alternatives, each of them a list of terms that must hold. */
export function conditionOf(filter: readonly Test[], style: GuardStyle): string[][] {
  return filter.map((test) => termsOf(test, style));
}

export function printCondition(alternatives: readonly string[][]): string {
  return alternatives.map((terms) => group(terms, ' && ', alternatives.length > 1)).join(' || ');
}

export function printClass(reference: ClassReference, { nameClass }: GuardStyle): string {
  return reference.naming?.kind === 'global' ? reference.naming.expression : nameClass(reference);
}

function termsOf(test: Test, style: GuardStyle): string[] {
  switch (test.kind) {
    case 'literal':
      return [`data === ${printLiteral(test.value)}`];
    case 'typeof':
      return [`typeof data === '${test.type}'`];
    case 'array':
      return ['Array.isArray(data)'];
    case 'instance': {
      const name = printClass(test.of, style);
      const mayBeMissing = test.of.naming?.kind === 'global' && !test.of.naming.universal;
      return [
        ...(mayBeMissing ? [`typeof ${name} === 'function'`] : []),
        `data instanceof ${name}`,
      ];
    }
    case 'shape':
      return [
        style.isObject?.() ?? `(${IS_OBJECT})`,
        ...(test.rejectsArrays ? ['!Array.isArray(data)'] : []),
        // Discriminants first: they are what tells most payloads apart.
        ...test.members.filter(({ values }) => values).flatMap(termsOfMember),
        ...test.members.filter(({ values }) => !values).flatMap(termsOfMember),
      ];
  }
}

function termsOfMember({ key, values }: ShapeMember): string[] {
  const isPresent = `${quote(key)} in data`;
  if (!values) return [isPresent];
  const matches = values.map((value) => `data${printMember(key)} === ${printLiteral(value)}`);
  return values.includes(undefined)
    ? [group([`!(${isPresent})`, ...matches], ' || ', true)]
    : [isPresent, group(matches, ' || ', true)];
}

function group(terms: readonly string[], operator: string, isNested: boolean): string {
  return isNested && terms.length > 1 ? `(${terms.join(operator)})` : terms.join(operator);
}
