import { INLINE_EXTENSIONS } from '../../shared/binder-format.js';
import type { Extension } from '../emit/bound-classes.js';
import { printCode, printLazyImport } from '../emit/print-code.js';
import { quote } from '../../syntax/printing.js';
import type { Splice } from '../../processors/api/code.js';
import type { Reference } from '../../processors/api/reference.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import type { ClassNames } from './class-names.js';

export const EXTENSIONS_METHOD = `static ${quote(INLINE_EXTENSIONS)}()`;

/** The statements of the static method that gives a class's extensions, on one line. */
export function emitExtensionsBody(
  extensions: readonly Extension[],
  names: ClassNames,
  prefix: string,
): string {
  // The module's own names are read outside the processor's code, whose variables may hide them.
  const getters = new Map<string, string>();
  const nameLocal = (expression: string): string => {
    if (!getters.has(expression)) getters.set(expression, `${prefix}Get${getters.size}`);
    return `(${getters.get(expression)}())`;
  };
  const items = extensions.map(({ name, members, bind }) => {
    const printSplice = (splice: Splice): string => {
      if (splice.kind === 'type') return 'Erased';
      const exported = bind.imports.get(splice);
      if (!exported) {
        const value = nameLocal((splice.of as Reference).referent.local ?? 'this');
        return splice.kind === 'lazy' ? `async () => ${value}` : value;
      }
      if (splice.kind === 'value') return names.expressionForExport(exported);
      return printLazyImport(names.specifierOf(exported), exported.path);
    };
    const code = printCode(bind.code, printSplice);
    return `{ name: ${quote(name)}, members: [${members.map(quote).join(', ')}], bind: ${code}\n}`;
  });
  return [
    ...[...getters].map(([expression, name]) => `const ${name} = () => ${expression};`),
    toOneLine(withoutTypes(`return [${items.join(', ')}];`)),
  ].join(' ');
}

/** The module may be JavaScript. This also drops comments, and ends every statement. */
function withoutTypes(text: string): string {
  const compilerOptions = {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    newLine: ts.NewLineKind.LineFeed,
    removeComments: true,
  };
  return ts.transpileModule(text, { compilerOptions }).outputText.replace(/^"use strict";/, '');
}

/** So that the module's lines keep their numbers, and one `@ts-ignore` covers it all. */
function toOneLine(text: string): string {
  const pieces: string[] = [];
  let done = 0;
  const addUpTo = (end: number, lineBreak: RegExp, replacement: string): void => {
    pieces.push(text.slice(done, end).replace(lineBreak, replacement));
    done = end;
  };
  const file = ts.createSourceFile('code.js', text, ts.ScriptTarget.Latest);
  walk(file, (node) => {
    if (!ts.isTemplateLiteralToken(node)) return true;
    addUpTo(node.getStart(file), /\n */g, ' ');
    addUpTo(node.end, /\n/g, '\\n');
    return false;
  });
  addUpTo(text.length, /\n */g, ' ');
  return pieces.join('').trim();
}
