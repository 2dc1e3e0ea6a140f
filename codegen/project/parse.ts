import { DiagnosticError, error } from '../shared/diagnostic.js';
import { isStackOverflow, LIMITS } from './limits.js';
import { locationAt } from './location.js';
import { isLibFile, ts } from './typescript.js';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const TOO_DEEP = `the code is nested more than ${LIMITS.nesting} deep; split it into several statements`;

/** Nodes have their parents, except in library files, which get them when they are bound. */
export function parseFile(file: string, text: string, format: ts.ResolutionMode): ts.SourceFile {
  const source = parse(file, text, format);
  if (!isLibFile(file)) setParents(source);
  return source;
}

/**
 * Parses, then empties each function body that holds no subscriber and is not needed. Bodies are
 * most of a file: this spares the time to bind them and the memory to keep them.
 */
export function parseDeclarations(
  file: string,
  text: string,
  format: ts.ResolutionMode,
): ts.SourceFile {
  const source = parse(file, text, format);
  setParents(source, (owner, body) => {
    const mayHaveSubscriber = /@|\bextends\b/.test(text.slice(body.pos, body.end));
    return mayHaveSubscriber || needsBody(owner, text);
  });
  return source;
}

/** Quicker than the compiler's own way. Empties the function bodies that are not to be kept. */
export function setParents(
  source: ts.SourceFile,
  keepsBody?: (owner: ts.SignatureDeclaration, body: ts.Block) => boolean,
): void {
  const isJavaScript = !!(source.flags & ts.NodeFlags.JavaScriptFile);
  // No recursion, which a long chain of `+` would overflow.
  const waiting: ts.Node[] = [source];
  const depths = [0];
  let parent: ts.Node;
  let depth: number;
  const adopt = (node: ts.Node): void => {
    (node as Writable<ts.Node>).parent = parent;
    if (depth > LIMITS.nesting) {
      throw new DiagnosticError(error('too-complex', locationAt(source, node.pos), TOO_DEEP));
    }
    if (keepsBody && ts.isBlock(node) && ts.isFunctionLike(parent) && !keepsBody(parent, node)) {
      (node as Writable<ts.Block>).statements = ts.factory.createNodeArray();
    }
    waiting.push(node);
    depths.push(ts.isBinaryExpression(node) ? depth : depth + 1);
  };
  while (waiting.length) {
    parent = waiting.pop()!;
    depth = depths.pop()!;
    if (isJavaScript) (parent as { jsDoc?: ts.JSDoc[] }).jsDoc?.forEach(adopt);
    ts.forEachChild(parent, adopt);
  }
}

/** Those that take an argument, which a `this` parameter does not. */
export function parametersOf({ parameters }: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return parameters.filter(({ name }) => name.getText() !== 'this');
}

/** A parameter's type as it is written, which in JavaScript is in a comment. */
export function annotationOf(parameter: ts.ParameterDeclaration): ts.TypeNode | undefined {
  return parameter.flags & ts.NodeFlags.JavaScriptFile
    ? ts.getJSDocType(parameter)
    : parameter.type;
}

/** Whether a function's body decides its type, or may show that it wraps a decorator. */
export function needsBody(owner: ts.SignatureDeclaration, text: string): boolean {
  if (ts.isConstructorDeclaration(owner)) return false;
  const { type, body, modifiers } = owner as ts.FunctionDeclaration;
  if (!type) return true;
  const isStatic = modifiers?.some(({ kind }) => kind === ts.SyntaxKind.StaticKeyword);
  if (!body || (ts.isClassLike(owner.parent) && !isStatic)) return false;
  const last = ts.isBlock(body) ? body.statements.at(-1) : body;
  const result = last && ts.isReturnStatement(last) ? last.expression : last;
  if (result && ts.isCallExpression(result)) return true;
  return /Decorator|\bRe(?:ceive|spond)\b/.test(text.slice(type.pos, body.end));
}

function parse(file: string, text: string, impliedNodeFormat: ts.ResolutionMode): ts.SourceFile {
  const languageVersion = ts.ScriptTarget.Latest;
  const jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  const options = { languageVersion, impliedNodeFormat, jsDocParsingMode };
  try {
    return ts.createSourceFile(file, text, options);
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    const message =
      'the code is nested too deep for the compiler; split it into several statements';
    throw new DiagnosticError(error('too-complex', file, message));
  }
}
