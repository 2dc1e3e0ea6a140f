import { classesOf, type ClassReference, type Model, type SubscriberClass } from '../model.js';
import { GENERATED_MARK } from '../project/preview.js';
import { PACKAGE_NAME } from '../project/packages.js';
import { emitBindings } from './bindings.js';
import { GuardFunctions } from './guard-functions.js';
import { Scope } from './scope.js';
import type { ImportStyle } from './specifiers.js';
import { indent } from './syntax.js';
import { emitTypes, globalTypeNamesIn, type TypeOptions } from './types.js';

interface EmitOptions extends ImportStyle, TypeOptions {
  /** Whether a bundler plugin puts the bindings in the subscribers' own modules. */
  readonly inline: boolean;
}

/** The names that the file's own code uses. */
const OWN_NAMES = [
  ...['SubscriberBinderImpl', 'SubscriberBinder', 'AddSubscriber', 'GeneratedTypes', 'Instance'],
  ...['Array', 'Infinity', 'Parameters', 'Record'],
  ...['add', 'batch', 'data', 'event', 'isObject', 'shared', 'target'],
];

export function emitGeneratedFile(model: Model, options: EmitOptions): string {
  const subscribers = model.modules.flatMap((module) => module.classes);
  const handlers = subscribers.flatMap((subscriber) => subscriber.handlers);
  const globals = handlers.flatMap(classesOf).filter(({ naming }) => naming?.kind === 'global');
  const scope = new Scope(options, [
    ...OWN_NAMES,
    ...globals.map(({ name }) => name),
    ...handlers.flatMap(globalTypeNamesIn),
  ]);
  const nameClass = ({ exported, name }: ClassReference | SubscriberClass): string =>
    scope.import(exported!, 'value', name);
  const guards = new GuardFunctions(scope, nameClass);
  const style = { nameClass, nameGuard: guards.nameFor.bind(guards), isTypeScript: true };

  const additions = (options.inline ? [] : subscribers).flatMap((subscriber, at) => {
    const opening = `add(${nameClass(subscriber)}, [`;
    return [...(at ? [''] : []), opening, ...emitBindings(subscriber, style).slice(1, -1), ']);'];
  });
  const nothing = options.inline
    ? "// The bundler plugin puts each class's bindings in its own module."
    : '// No class has a handler yet.';
  const types = emitTypes(subscribers, options, scope);

  return [
    `${GENERATED_MARK} Do not edit: run \`npx ${PACKAGE_NAME} generate\` instead.`,
    '',
    `import type { ${additions.length ? 'AddSubscriber, ' : ''}SubscriberBinder } from '${PACKAGE_NAME}';`,
    ...scope.printImports(),
    '',
    ...types,
    '',
    'let shared: SubscriberBinderImpl | undefined;',
    '',
    '/** Pass `SubscriberBinderImpl.instance()` to `init` on the bus. */',
    'export class SubscriberBinderImpl implements SubscriberBinder {',
    '  static instance(): SubscriberBinderImpl {',
    '    return (shared ??= new SubscriberBinderImpl());',
    '  }',
    '',
    '  readonly format = 1;',
    '',
    `  describe(${additions.length ? 'add: AddSubscriber' : ''}): void {`,
    ...indent(additions.length ? additions : [nothing], 2),
    '  }',
    '}',
    ...guards.print(),
    '',
  ].join('\n');
}
