import { INLINE_BINDINGS } from '../../shared/binder-format.js';
import { emitBindings } from '../emit/bindings.js';
import { quote } from '../../syntax/printing.js';
import type { ClassReference, SubscriberClass } from '../../shared/model.js';
import type { ClassNames } from './class-names.js';

/** How the method starts; a module that has this has been rewritten. */
export const BINDINGS_METHOD = `static ${quote(INLINE_BINDINGS)}()`;

/** The statements of the static method that gives a class's bindings, on one line. */
export function emitBindingsBody(
  subscriber: SubscriberClass,
  names: ClassNames,
  prefix: string,
): string {
  const getters = new Map<string, string>();
  const nameClass = (reference: ClassReference): string => {
    const expression = names.expressionFor(reference);
    if (expression.startsWith(prefix) || /^[A-Z]/.test(expression)) return expression;
    // A name such as `event.Saved` could be hidden by a binding's parameters.
    if (!getters.has(expression)) getters.set(expression, `${prefix}Get${getters.size}`);
    return `${getters.get(expression)}()`;
  };
  const bindings = emitBindings(subscriber, { nameClass })
    .map((line) => line.trim())
    .join(' ');
  return [
    ...[...getters].map(([expression, name]) => `const ${name} = () => ${expression};`),
    // The module may have an `Array` of its own.
    ...(bindings.includes('Array.isArray(') ? ['const { Array } = globalThis;'] : []),
    `return ${bindings};`,
  ].join(' ');
}
