import { append } from '../../shared/append.js';
import { error, type Diagnostic } from '../../shared/diagnostic.js';
import type { Handler, SubscriberClass } from '../../shared/model.js';
import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import { locationOf } from '../../project/location.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { ts } from '../../project/typescript.js';
import { calleeOf, type OurDecorator } from '../../syntax/decorators.js';
import { HandlerReader, type ScanTools } from './handler-reader.js';
import { symbolOf } from '../../syntax/symbols.js';

/** The classes that have our decorators among `decorators`, which are all in one module. */
export function readClasses(
  decorators: readonly ts.Decorator[],
  tools: ScanTools,
  entries: ReadonlyMap<string, string>,
): { classes: SubscriberClass[]; diagnostics: Diagnostic[]; isIncomplete: boolean } {
  const reader = new HandlerReader(tools, entries);
  const ours = new Map(decorators.map((node) => [node, reader.decoratorsBehind(node)]));
  const foreignOn = (node: ts.Node): ts.Decorator[] =>
    ((ts.canHaveDecorators(node) && ts.getDecorators(node)) || []).filter((each) =>
      isForeign(ours.get(each) ?? []),
    );

  const handlers = new Map<ts.ClassLikeDeclaration, Handler[]>();
  for (const [node, behind] of ours) {
    if (!behind.length) reader.diagnostics.push(...checkResolved(tools.checker, node));
    const owner = node.parent.parent as ts.ClassLikeDeclaration;
    for (const decorator of behind) {
      const wrappedAt = [node.parent, owner].flatMap(foreignOn).map((each) => each.getStart());
      const handler = reader.read(decorator, wrappedAt.length > 0);
      if (handler) append(handlers, owner, handler.wrapped ? { ...handler, wrappedAt } : handler);
    }
  }

  const classes = [...handlers]
    .sort(([a], [b]) => a.pos - b.pos)
    .map(([node, handlers]) => describeClass(node, handlers, tools, entries));
  const { diagnostics } = reader;
  return { classes, diagnostics, isIncomplete: reader.metUnresolved || diagnostics.length > 0 };
}

export function describeClass(
  node: ts.ClassLikeDeclaration,
  handlers: readonly Handler[],
  { references }: ScanTools,
  entries: ReadonlyMap<string, string>,
): SubscriberClass {
  const name = ts.getNameOfDeclaration(node);
  return {
    name: name && ts.isIdentifier(name) ? name.text : undefined,
    location: locationOf(name ?? node),
    body: { start: node.members.pos - 1, end: node.end },
    exported: references.exportOf(references.symbolOfClass(node), entries),
    isPlainType: ts.isClassDeclaration(node) && !node.typeParameters,
    handlers,
  };
}

/** Whether a method or its class also has another library's decorator. */
export function isWrapped(reader: HandlerReader, method: ts.MethodDeclaration): boolean {
  return [method, method.parent as ts.ClassLikeDeclaration]
    .flatMap((node) => ts.getDecorators(node) ?? [])
    .some((node) => isForeign(reader.decoratorsBehind(node)));
}

function isForeign(behind: readonly OurDecorator[]): boolean {
  return !behind.length || behind.some(({ isCombined }) => isCombined);
}

/** Whether a decorator is written like one of ours, or comes straight from our package. */
export function looksLikeOurs(node: ts.Decorator): boolean {
  const names = calleeOf(node).getText().split('.');
  if (HANDLER_KINDS.some(({ decorator }) => decorator === names.at(-1))) return true;
  const alias = new RegExp(
    `\\b(${HANDLER_KINDS.map((it) => it.decorator).join('|')})\\s+as\\s+([\\w$]+)`,
    'g',
  );
  return [...node.getSourceFile().text.matchAll(alias)].some((match) => match[2] === names[0]);
}

/** A handler must never go unbound just because its decorator's import is broken. */
function checkResolved(checker: ts.TypeChecker, node: ts.Decorator): Diagnostic[] {
  const callee = calleeOf(node);
  if (symbolOf(checker, callee)?.declarations?.length || !looksLikeOurs(node)) return [];
  const mend = `import it, and check that ${PACKAGE_NAME} is installed`;
  return [
    error(
      'unresolved-decorator',
      locationOf(node),
      `@${callee.getText()} cannot be resolved; ${mend}`,
    ),
  ];
}
