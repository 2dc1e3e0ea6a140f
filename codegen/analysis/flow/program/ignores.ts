import { locationAt } from '../../../project/location.js';
import { ts } from '../../../project/typescript.js';
import type { Ignore, Site } from '../model.js';
import { nodeAt } from './syntax-index.js';

const DIRECTIVE = /\/[/*][ \t]*apollo-rxbus-ignore(?![\w-])(.*?)(?:--|\*\/|$)/gm;

/** A comment after code is for its own line; one that stands alone, for the next line of code. */
export function ignoresIn(file: ts.SourceFile): Ignore[] {
  return [...file.text.matchAll(DIRECTIVE)].flatMap(({ index, 1: list }) => {
    if (isInText(file, index)) return [];
    const { line, column, sourceLine } = locationAt(file, index);
    // JSX wraps its comments in braces.
    const isAlone = ['', '{'].includes(sourceLine.slice(0, column - 1).trim());
    const gap = /^(?:\s|\/\/.*|\/\*[^]*?\*\/(?:\})?)*/.exec(file.text.slice(index))![0];
    const target = isAlone ? locationAt(file, index + gap.length).line : line;
    return [{ file: file.fileName, line: target, codes: list!.match(/[\w-]+/g) ?? [] }];
  });
}

export function isIgnored(ignores: readonly Ignore[], code: string, site: Site): boolean {
  return ignores.some(
    ({ file, line, codes }) =>
      file === site.file &&
      site.firstLine <= line &&
      line <= site.line &&
      (!codes.length || codes.includes(code)),
  );
}

function isInText(file: ts.SourceFile, offset: number): boolean {
  const node = nodeAt(file, offset);
  const isText =
    ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node);
  return isText && node.getStart(file) <= offset;
}
