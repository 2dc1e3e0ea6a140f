import path from 'node:path';
import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import { isOurFile, PACKAGE_NAME } from '../../project/packages.js';
import { annotationOf, parametersOf } from '../../project/parse.js';
import { isInside } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { looksLikeOurs } from './class-reader.js';
import { decoratorsIn, calleesIn } from '../../syntax/decorators.js';
import type { Lookup, ImportTracer } from './import-tracer.js';
import { EVERYTHING } from './outline.js';

/** What it takes to scan one module. */
export interface Plan {
  readonly file: ts.SourceFile;
  /** The decorators that may be ours. */
  readonly decorators: readonly ts.Decorator[];
  /** Whether a syntax error in it could hide a handler. */
  readonly mayBeSubscriber: boolean;
  /** The other files that the checker will need, sorted. */
  readonly dependencies: readonly string[];
}

const OUR_WORDS = new RegExp(
  `${PACKAGE_NAME}|@(${HANDLER_KINDS.map((it) => it.decorator).join('|')})\\b`,
);

export function planScan(project: Project, tracer: ImportTracer, file: ts.SourceFile): Plan {
  const wanted: Lookup[] = [];
  const verdicts = new Map<string, boolean>();
  const mayBeOurs = (part: ts.Expression, isCallee: boolean): boolean => {
    const name = part.getText(file);
    if (!verdicts.has(name)) {
      const ofPart = tracer.ofNode(part);
      wanted.push(...ofPart);
      // A name that the module's top level does not explain is a local one, and may be anything.
      verdicts.set(
        name,
        (isCallee && !ofPart.length) || [...tracer.filesOf(ofPart)].some(isOurFile),
      );
    }
    return verdicts.get(name)!;
  };
  const decorators = decoratorsIn(file).filter(
    (decorator) =>
      calleesIn(decorator).some((part, at) => mayBeOurs(part, !at)) || looksLikeOurs(decorator),
  );
  for (const node of new Set(decorators.flatMap(partsToCheck))) wanted.push(...tracer.ofNode(node));

  // A class in another package is imported by that package's name, if it is exported there.
  if (decorators.length && !isInside(project.config.folder, file.fileName)) {
    const entries = [...project.sources.entries.values()].filter((it) =>
      mayExport(it, file.fileName),
    );
    wanted.push(...entries.map((entry) => tracer.ofExport(entry, EVERYTHING)));
  }
  const dependencies = tracer.filesOf(wanted);
  dependencies.delete(file.fileName);
  return {
    file,
    decorators,
    mayBeSubscriber: decorators.length > 0 || OUR_WORDS.test(file.text),
    dependencies: [...dependencies].sort(),
  };
}

function mayExport(entry: string, file: string): boolean {
  return isInside(path.posix.dirname(entry), file);
}

function partsToCheck(decorator: ts.Decorator): ts.Node[] {
  const method = decorator.parent;
  if (!ts.isMethodDeclaration(method)) return [decorator.expression];
  const owner = method.parent;
  // Inside a function or a namespace, names may stand for anything that is declared there.
  const statement = ts.findAncestor(owner, ({ parent }) => ts.isSourceFile(parent))!;
  const parameters = parametersOf(method);
  const mayReadThis = method.parameters.some((each) => /\bthis\b/.test(each.getText()));
  return [
    decorator.expression,
    ...(ts.isComputedPropertyName(method.name) ? [method.name] : []),
    ...parameters,
    ...parameters.flatMap((each) => (each.type ? [] : (annotationOf(each) ?? []))),
    ...(method.type ? [method.type] : []),
    ...(method.typeParameters ?? []),
    ...(ts.isClassLike(owner) ? (owner.typeParameters ?? []) : []),
    ...(mayReadThis ? [owner] : []),
    ...(statement === owner ? [] : scopesAround(owner)),
  ];
}

/** The declarations that are in scope at a nested class, apart from the module's own. */
function scopesAround(node: ts.Node): ts.Node[] {
  const { parent } = node;
  if (ts.isSourceFile(parent)) return [];
  const declared = ts.isFunctionLike(parent)
    ? [...parent.parameters, ...(parent.typeParameters ?? [])]
    : ts.isBlock(parent) || ts.isModuleBlock(parent)
      ? parent.statements.filter((each) => ts.isVariableStatement(each) || 'name' in each)
      : [];
  return [...declared, ...scopesAround(parent)];
}
