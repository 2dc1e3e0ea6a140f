import type { Export } from '../../shared/model.js';
import { Code, type Part, type Splice } from '../../processors/api/code.js';
import { fits, indent, printMember, quote } from '../../syntax/printing.js';

/** A processor's code, with where its imports come from. */
export interface LinkedCode {
  readonly code: Code;
  /** Inline, it leaves out types and what the code's own module declares. */
  readonly imports: ReadonlyMap<Splice, Export>;
}

/** Gives the expression for what has to be imported, in the file that is being written. */
export type SplicePrinter = (splice: Splice) => string;

/** `column` is where the text will start, so that long data can be broken into lines. */
export function printCode({ parts }: Code, printSplice: SplicePrinter, column = 0): string {
  const texts: string[] = [];
  let line = '';
  for (const part of parts) {
    const margin = /^[ \t]*/.exec(line)![0];
    const text =
      typeof part === 'string'
        ? part
        : printPart(part, printSplice, column + line.length).replace(/\n(?!\n)/g, `\n${margin}`);
    texts.push(text);
    line = text.includes('\n') ? text.slice(text.lastIndexOf('\n') + 1) : line + text;
  }
  return texts.join('');
}

function printPart(
  part: Exclude<Part, string>,
  printSplice: SplicePrinter,
  column: number,
): string {
  if (part instanceof Code) return printCode(part, printSplice, column);
  if ('of' in part) return printSplice(part);
  if (part.kind === 'literal') return part.text;
  const [open, close, padding] = part.kind === 'array' ? ['[', ']', ''] : ['{', '}', ' '];
  const items = part.items.map((item) => printCode(item, printSplice, 4));
  if (!items.length) return open + close;
  const line = open + padding + items.join(', ') + padding + close;
  if (!line.includes('\n') && fits(' '.repeat(column) + line, 1)) return line;
  return [open, ...indent(items.flatMap((item) => `${item},`.split('\n'))), close].join('\n');
}

function* leavesOf({ parts }: Code): Iterable<string | Splice> {
  for (const part of parts) {
    if (part instanceof Code) yield* leavesOf(part);
    else if (typeof part === 'string' || 'of' in part) yield part;
    else if (part.kind !== 'literal') for (const item of part.items) yield* leavesOf(item);
  }
}

export function splicesIn(code: Code): Splice[] {
  return [...leavesOf(code)].filter((leaf) => typeof leaf !== 'string');
}

/** The words of a processor's own text that may be variables, and so cannot name an import. */
export function wordsIn(code: Code): string[] {
  return [...leavesOf(code)].flatMap((leaf) =>
    typeof leaf === 'string' ? (leaf.match(/[\p{ID_Continue}$]+/gu) ?? []) : [],
  );
}

/** A function that loads a module, and gives a promise of the export at `path`. */
export function printLazyImport(specifier: string, path: readonly string[]): string {
  const value = `module${path.map(printMember).join('')}`;
  return `() => import(${quote(specifier)}).then((module) => ${value})`;
}
