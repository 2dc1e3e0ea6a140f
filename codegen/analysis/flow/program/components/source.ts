import type { Location } from '../../../../shared/diagnostic.js';
import type { Span } from '../../../../shared/model.js';
import { setParents } from '../../../../project/parse.js';
import { ts } from '../../../../project/typescript.js';
import { blank, findCode, type ComponentCode } from './parsers.js';

const SCRIPT_KINDS = new Map([
  ['ts', ts.ScriptKind.TS],
  ['typescript', ts.ScriptKind.TS],
  ['tsx', ts.ScriptKind.TSX],
]);

const IGNORE_COMMENT = /<!--\s*apollo-rxbus-ignore[^*]*?-->/g;

const components = new WeakMap<ts.SourceFile, { text: string; scripts: readonly Span[] }>();

/**
 * A `.vue` or `.svelte` file as a module, in which all code stands where it is written and all else
 * is blank. Throws an error that says why, if the file cannot be read.
 */
export function parseComponent(file: string, text: string): ts.SourceFile {
  const code = findCode(file, text);
  const kind = SCRIPT_KINDS.get(code.language ?? '') ?? ts.ScriptKind.JS;
  const module = `${codeOnly(text, code)}\nexport {};`;
  const source = ts.createSourceFile(file, module, ts.ScriptTarget.Latest, false, kind);
  setParents(source);
  components.set(source, { text, scripts: code.scripts });
  return source;
}

/** Markup has variables and narrowing of its own, so the compiler's types for it are not sure. */
export function isInMarkup(file: ts.SourceFile, offset: number): boolean {
  const scripts = components.get(file)?.scripts;
  return !!scripts && !scripts.some(({ start, end }) => start <= offset && offset <= end);
}

/** The location with its line as the user wrote it, markup included. */
export function asWritten(file: ts.SourceFile, location: Location): Location {
  const text = components.get(file)?.text;
  if (text === undefined) return location;
  const [start, end] = file.getLineStarts().slice(location.line - 1, location.line + 1);
  return { ...location, sourceLine: text.slice(start, end).trimEnd() };
}

function codeOnly(text: string, { scripts, expressions, statements }: ComponentCode): string {
  const characters = blank(text).split('');
  const write = (start: number, piece: string): void => {
    for (let at = 0; at < piece.length; at++) characters[start + at] = piece[at]!;
  };
  /** Writes marks over the blanked quotes or braces beside the code, so that nothing moves. */
  const punctuate = (from: number, direction: 1 | -1, marks: string): void => {
    let at = from;
    for (const mark of marks) {
      while (characters[at] === '\n' || characters[at] === '\r') at += direction;
      if (characters[at] === ' ') characters[at] = mark;
      at += direction;
    }
  };
  for (const { 0: comment, index } of text.matchAll(IGNORE_COMMENT)) {
    write(index, `/*  ${comment.slice(4, -3)} */`);
  }
  for (const { start, end } of [...scripts, ...statements, ...expressions]) {
    write(start, text.slice(start, end));
  }
  for (const { end } of expressions) punctuate(end, 1, ')');
  for (const { start } of expressions) punctuate(start - 1, -1, '(;');
  for (const { start, end } of [...scripts, ...statements]) {
    punctuate(start - 1, -1, ';');
    punctuate(end, 1, ';');
  }
  return characters.join('');
}
