import type { Literal } from '../shared/model.js';

const LINE_WIDTH = 100;

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof
  undefined var void while with yield`.split(/\s+/),
);

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

export function isVariableName(text: string): boolean {
  return isIdentifierName(text) && !RESERVED.has(text);
}

/** A string literal that is one line of visible text, whatever the string holds. */
export function quote(text: string): string {
  if (/^[\w .*:/-]*$/.test(text)) return `'${text}'`;
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\uFFFD]/gu, (character) =>
      character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    );
  return `'${escaped}'`;
}

export function printLiteral(value: Literal): string {
  return typeof value === 'string' ? quote(value) : String(value);
}

/** `.name`, or `['name']` where a dot will not do. */
export function printMember(name: string): string {
  return isIdentifierName(name) ? `.${name}` : `[${quote(name)}]`;
}

export function indent(lines: readonly string[], levels = 1): string[] {
  const margin = '  '.repeat(levels);
  return lines.map((line) => line && margin + line);
}

/** Whether a line has room at this depth of indentation. */
export function fits(line: string, levels: number): boolean {
  return line.length + 2 * levels <= LINE_WIDTH;
}
