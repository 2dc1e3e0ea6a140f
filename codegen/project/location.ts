import type { Location } from '../shared/diagnostic.js';
import type { ts } from './typescript.js';

export function locationOf(node: ts.Node): Location {
  const file = node.getSourceFile();
  return locationAt(file, node.getStart(file));
}

export function locationAt(file: ts.SourceFile, offset: number): Location {
  const { line, character } = file.getLineAndCharacterOfPosition(offset);
  const sourceLine = file.text.slice(offset - character, file.getLineStarts()[line + 1]).trimEnd();
  return { file: file.fileName, line: line + 1, column: character + 1, sourceLine };
}
