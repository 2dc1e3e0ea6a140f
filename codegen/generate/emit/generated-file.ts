import type { SubscriberClass } from '../../shared/model.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import type { BoundClass } from './bound-classes.js';
import { headerOf } from './header.js';
import {
  globalClassNamesIn,
  ModuleWriter,
  namesUsedBy,
  type WriterOptions,
} from './module-writer.js';
import { indent } from '../../syntax/printing.js';
import { emitTypes, globalTypeNamesIn, type TypeOptions } from './types.js';

interface EmitOptions extends WriterOptions, TypeOptions {
  /** The names of the other files that are written with this one. */
  readonly companions: readonly string[];
  /** Whether a bundler plugin puts the bindings in the subscribers' own modules. */
  readonly inline: boolean;
}

/** The names that the file's own code uses. */
const OWN_NAMES = [
  ...['SubscriberBinderImpl', 'SubscriberBinder', 'GeneratedTypes', 'Instance'],
  ...['Parameters', 'Record', 'shared'],
];

/** All `subscribers` give their types. The binder has only the classes in `bound`. */
export function emitGeneratedFile(
  subscribers: readonly SubscriberClass[],
  bound: readonly BoundClass[],
  options: EmitOptions,
): string {
  const handlers = subscribers.flatMap((subscriber) => subscriber.handlers);
  const writer = new ModuleWriter(options, [
    ...OWN_NAMES,
    ...namesUsedBy(bound),
    ...globalClassNamesIn(subscribers),
    ...handlers.flatMap(globalTypeNamesIn),
  ]);
  const { scope } = writer;
  const additions = writer.printAdditions(bound);
  const nothing = options.inline
    ? "// The bundler plugin puts each class's bindings in its own module."
    : '// No class has a handler yet.';
  const types = emitTypes(subscribers, options, scope);

  return [
    ...headerOf(options.companions),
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
    ...writer.printGuards(),
    '',
  ].join('\n');
}
