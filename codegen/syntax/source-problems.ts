import { error, type Diagnostic } from '../shared/diagnostic.js';
import type { SubscriberClass } from '../shared/model.js';
import type { Files } from '../project/files.js';
import { locationAt } from '../project/location.js';
import { ts } from '../project/typescript.js';

const REPLACEMENT = '\uFFFD';
const APPEARS_BINARY = 1490;

/** The first syntax error of a file; the later ones mostly follow from it. */
export function syntaxErrorIn(files: Files, program: ts.Program, fileName: string): Diagnostic[] {
  // The compiler makes well-formed, but wrong, declarations of a broken source.
  const file = files.parseDeclarations(files.disk.sourceOf?.(fileName) ?? fileName);
  const [first] = file ? program.getSyntacticDiagnostics(file) : [];
  if (!file || !first) return [];
  // The parser gives up on a file where a garbled character stands outside text and comments.
  if (first.code === APPEARS_BINARY && file.text.includes(REPLACEMENT)) {
    return [encodingError(file, strayReplacementIn(file))];
  }
  const location = locationAt(file, first.start);
  const what = ts.flattenDiagnosticMessageText(first.messageText, ' ').replace(/\.$/, '');
  return [error('syntax-error', location, `${what}; mend the syntax`)];
}

/** Bytes that are not UTF-8 do no harm in a comment, but a tag or a literal with one is wrong. */
export function garbledTextIn(
  classes: readonly SubscriberClass[],
  fileNames: readonly string[],
  files: Files,
): Diagnostic[] {
  const garbled = fileNames.filter((file) => files.read(file)?.isGarbled);
  if (!garbled.length) return [];
  const used = JSON.stringify(
    classes.flatMap(({ handlers }) =>
      handlers.map((it) => [it.method, it.options, it.payload.filter]),
    ),
  );
  return garbledLiteralsIn(used, garbled, files);
}

/** The first literal of each `garbled` file whose spoilt text shows in `used`, which is JSON. */
export function garbledLiteralsIn(
  used: string,
  garbled: readonly string[],
  files: Files,
): Diagnostic[] {
  return garbled.flatMap((fileName) => {
    const file = files.parseDeclarations(fileName)!;
    const find = (node: ts.Node): ts.Node | undefined =>
      (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) &&
      node.text.includes(REPLACEMENT) &&
      used.includes(JSON.stringify(node.text).slice(1, -1))
        ? node
        : ts.forEachChild(node, find);
    const literal = find(file);
    return literal ? [encodingError(file, file.text.indexOf(REPLACEMENT, literal.getStart()))] : [];
  });
}

/** The first garbled character that is not in a string or a comment. */
function strayReplacementIn({ text }: ts.SourceFile): number {
  const code = text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)|'.*?'|".*?"/g, (match) =>
    ' '.repeat(match.length),
  );
  return (code.includes(REPLACEMENT) ? code : text).indexOf(REPLACEMENT);
}

export function encodingError(file: ts.SourceFile, offset: number): Diagnostic {
  const message = 'the file is not valid UTF-8, so this text would be garbled; save it as UTF-8';
  return error('encoding', locationAt(file, offset), message);
}
