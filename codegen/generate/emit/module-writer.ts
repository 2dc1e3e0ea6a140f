import {
  classesOf,
  type ClassReference,
  type Export,
  type SubscriberClass,
} from '../../shared/model.js';
import type { Splice } from '../../processors/api/code.js';
import { emitBindings } from './bindings.js';
import type { BoundClass, Extension } from './bound-classes.js';
import { GuardFunctions } from './guard-functions.js';
import { printCode, printLazyImport, wordsIn, type LinkedCode } from './print-code.js';
import { Scope } from './scope.js';
import type { ImportStyle } from './specifiers.js';
import { indent, quote } from '../../syntax/printing.js';

export interface WriterOptions extends ImportStyle {
  /** Where `lazy` finds a value, if a generated module stands between. */
  readonly chunkExportOf: (splice: Splice) => Export | undefined;
}

/** The names that the code of `printAdditions` uses, and so no import may have. */
export function namesUsedBy(bound: readonly BoundClass[]): string[] {
  const extensions = bound.flatMap((each) => each.extensions);
  return [
    ...[
      'AddSubscriber',
      'Array',
      'Infinity',
      'add',
      'batch',
      'data',
      'event',
      'isObject',
      'target',
    ],
    ...globalClassNamesIn(bound),
    ...extensions.flatMap(({ bind }) => wordsIn(bind.code)),
  ];
}

export function globalClassNamesIn(subscribers: readonly SubscriberClass[]): string[] {
  return subscribers
    .flatMap(({ handlers }) => handlers.flatMap(classesOf))
    .filter(({ naming }) => naming?.kind === 'global')
    .map(({ name }) => name);
}

/** Prints the parts of one generated module, and collects the imports and guards that they need. */
export class ModuleWriter {
  readonly scope: Scope;
  readonly #options: WriterOptions;
  readonly #guards: GuardFunctions;

  constructor(options: WriterOptions, reserved: Iterable<string>) {
    this.scope = new Scope(options, reserved);
    this.#options = options;
    this.#guards = new GuardFunctions(this.scope, this.#nameClass);
  }

  /** A call of `add` for each class. */
  printAdditions(bound: readonly BoundClass[]): string[] {
    const nameGuard = this.#guards.nameFor.bind(this.#guards);
    const style = { nameClass: this.#nameClass, nameGuard, isTypeScript: true };
    return bound.flatMap((each, at) => {
      const opening = `add(${this.#nameClass(each)}, [`;
      const bindings = emitBindings(each, style).slice(1, -1);
      const extensions = indent(each.extensions.flatMap((it) => this.#printExtension(it)));
      const lines = !bindings.length
        ? [`${opening}], [`, ...extensions]
        : [opening, ...bindings, ...(extensions.length ? ['], [', ...extensions] : [])];
      return [...(at ? [''] : []), ...lines, ']);'];
    });
  }

  printGuards(): string[] {
    return this.#guards.print();
  }

  printCode({ code, imports }: LinkedCode, column = 0): string {
    const printSplice = (splice: Splice): string => {
      const exported = imports.get(splice)!;
      if (splice.kind !== 'lazy') return this.scope.import(exported, splice.kind, splice.of.name);
      const { chunkExportOf, dynamicSpecifierOf, wrapsDefault } = this.#options;
      const { file, specifier, path } = chunkExportOf(splice) ?? exported;
      const isWrapped = path[0] === 'default' && wrapsDefault(file);
      return printLazyImport(
        specifier ?? dynamicSpecifierOf(file),
        isWrapped ? ['default', ...path] : path,
      );
    };
    return printCode(code, printSplice, column);
  }

  #printExtension({ name, members, bind }: Extension): string[] {
    const lines = [
      `name: ${quote(name)},`,
      `members: [${members.map(quote).join(', ')}],`,
      ...`bind: ${this.printCode(bind, 14)},`.split('\n'),
    ];
    return ['{', ...indent(lines), '},'];
  }

  readonly #nameClass = ({ exported, name }: ClassReference | SubscriberClass): string =>
    this.scope.import(exported!, 'value', name);
}
