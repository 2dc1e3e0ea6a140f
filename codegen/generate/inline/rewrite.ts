import MagicString from 'magic-string';
import type { BoundModule } from '../emit/bound-classes.js';
import { isVariableName } from '../../syntax/printing.js';
import type { Span, SubscriberClass } from '../../shared/model.js';
import { ts } from '../../project/typescript.js';
import { BINDINGS_METHOD, emitBindingsBody } from './bindings-method.js';
import { ClassNames } from './class-names.js';
import { emitExtensionsBody, EXTENSIONS_METHOD } from './extensions-method.js';

export interface RewriteOptions {
  /** Whether a type checker may read the result, as ts-loader's does. */
  readonly isChecked?: boolean;
}

const UNCHECKED = '\n// @ts-ignore\n';

/** A member that starts with one of these would run on from a field that has no semicolon. */
const CONTINUATIONS = new Set([
  ts.SyntaxKind.OpenBracketToken,
  ts.SyntaxKind.AsteriskToken,
  ts.SyntaxKind.InKeyword,
  ts.SyntaxKind.InstanceOfKeyword,
]);

/** Takes our decorators out of a module, and gives each class its bindings in their place. */
export function rewriteModule(
  text: string,
  { file, classes, erased }: BoundModule,
  options: RewriteOptions = {},
): MagicString {
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const isChecked = isTypeScript && !!options.isChecked;
  const prefix = unusedPrefixIn(text);
  const names = new ClassNames(file, prefix);
  const result = new MagicString(text);

  const erase = (decorator: Span): void => {
    const runsOn = CONTINUATIONS.has(tokenAt(text, decorator.end));
    // Unlike a semicolon, `public` may also follow another library's decorator.
    const separator = !runsOn ? '' : isTypeScript ? 'public ' : ';';
    const lineBreaks = sliceOf(text, decorator).replace(/[^\r\n]/g, '');
    result.update(decorator.start, decorator.end, lineBreaks + separator);
  };
  const methodOf = (head: string, body: string): string =>
    isChecked ? `${UNCHECKED}${head}: unknown { ${body} }` : ` ${head} { ${body} }`;

  for (const subscriber of classes) {
    // A second plugin of ours still finds the decorators that the first had to keep.
    if (hasBindings(text, subscriber)) continue;
    const { extensions } = subscriber;
    const handlers = subscriber.handlers.filter(({ inherited }) => !inherited);
    for (const { decorator, isCombined } of handlers) if (!isCombined) erase(decorator);
    const decorators = handlers.map(({ decorator }) => decorator);
    const used = isChecked ? `type Used = ${typeUsing(text, decorators)}; ` : '';
    let methods = methodOf(BINDINGS_METHOD, used + emitBindingsBody(subscriber, names, prefix));
    if (extensions.length) {
      methods += methodOf(EXTENSIONS_METHOD, emitExtensionsBody(extensions, names, prefix));
    }
    result.appendLeft(subscriber.body.start + 1, methods);
  }
  erased.forEach(erase);
  if (isChecked && erased.length) {
    result.append(`${UNCHECKED}type ${prefix}Used = ${typeUsing(text, erased)};`);
  }
  // Last, so that the module's own imports still run in their order.
  for (const statement of names.imports) result.append((isChecked ? UNCHECKED : '\n') + statement);
  return result;
}

function unusedPrefixIn(text: string): string {
  const taken = text.match(/__apollo_*/g) ?? [];
  const longest = taken.reduce((a, b) => (b.length > a.length ? b : a), '');
  return longest ? `${longest}_` : '__apollo';
}

function hasBindings(text: string, { body }: SubscriberClass): boolean {
  return [' ', UNCHECKED].some((gap) => text.startsWith(gap + BINDINGS_METHOD, body.start + 1));
}

/** The next token, after any comments. */
function tokenAt(text: string, offset: number): ts.SyntaxKind {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true);
  scanner.setText(text, offset);
  return scanner.scan();
}

/** Mentions in a type what only the decorators used, or `noUnusedLocals` would report it. */
function typeUsing(text: string, decorators: readonly Span[]): string {
  const words = decorators.flatMap(
    (decorator) => sliceOf(text, decorator).match(/[\p{ID_Continue}$]+/gu) ?? [],
  );
  const types = [...new Set(words)].filter(isVariableName).map((name) => `typeof ${name}`);
  return `[${types.join(', ')}]`;
}

function sliceOf(text: string, { start, end }: Span): string {
  return text.slice(start, end);
}
