import path from 'node:path';
import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import { isOurFile, PACKAGE_NAME } from '../../project/packages.js';
import { annotationOf, parametersOf } from '../../project/parse.js';
import { isDeclarationFile, isInside } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { looksLikeOurs } from './class-reader.js';
import { decoratorsIn, calleesIn } from '../../syntax/decorators.js';
import { Ambient } from './ambient.js';
import { Ancestry, partsThatType, subclassesIn } from './ancestry.js';
import { ImportTracer, type Lookup } from './import-tracer.js';
import { receiversBehind } from './library-receivers.js';
import { EVERYTHING } from './outline.js';

/** What it takes to scan one module. */
export interface Plan {
  readonly file: string;
  /** The decorators that may be ours. */
  readonly decorators: readonly ts.Decorator[];
  /** The classes that may inherit a handler. */
  readonly subclasses: readonly ts.ClassLikeDeclaration[];
  /** Whether a syntax error in it could hide a handler. */
  readonly mayBeSubscriber: boolean;
  /** The other files that the checker will need for the decorators. */
  readonly behindDecorators: readonly string[];
  /** Those, the files of its classes' bases, and what inherited handlers need. Sorted. */
  readonly dependencies: readonly string[];
}

/** The decorators of a module that may be ours, and what it takes to read them. */
interface Decorated {
  readonly decorators: readonly ts.Decorator[];
  readonly wanted: readonly Lookup[];
}

const OUR_WORDS = new RegExp(
  `${PACKAGE_NAME}|@(${HANDLER_KINDS.map((it) => it.decorator).join('|')})\\b`,
);

/** Plans scans by syntax alone, for as long as no file changes. */
export class Planner {
  readonly ambient: Ambient;
  readonly tracer: ImportTracer;
  readonly #project: Project;
  readonly #ancestry: Ancestry;
  readonly #decorated = new Map<string, Decorated>();
  readonly #methods = new Map<string, readonly string[]>();

  constructor(project: Project) {
    this.#project = project;
    this.ambient = new Ambient(project);
    this.tracer = new ImportTracer(project, this.ambient);
    this.#ancestry = new Ancestry(project, this.tracer);
  }

  plan(file: string): Plan {
    const { files, config, sources } = this.#project;
    const { decorators, wanted } = this.#decoratedIn(file);
    const { subclasses, bases, forSubclasses } = this.#inheritanceIn(file);
    // A class in another package is imported by that package's name, if it is exported there.
    const isForeign = decorators.length + subclasses.length > 0 && !isInside(config.folder, file);
    const exports = (isForeign ? [...sources.entries.values()] : [])
      .filter((entry) => mayExport(entry, file))
      .map((entry) => this.tracer.ofExport(entry, EVERYTHING));
    const own = this.tracer.filesOf(decorators.length ? [...wanted, ...exports] : wanted);
    const all = new Set([...own, ...bases, ...this.tracer.filesOf([...forSubclasses, ...exports])]);
    own.delete(file);
    all.delete(file);
    const mayBeSubscriber =
      decorators.length > 0 ||
      (files.preview(file)!.mayHaveDecorators && OUR_WORDS.test(files.read(file)!.text));
    return {
      file,
      decorators,
      subclasses,
      mayBeSubscriber,
      behindDecorators: [...own].sort(),
      dependencies: [...all].sort(),
    };
  }

  /** The names of a file's methods that may be handlers. */
  methodsIn(file: string): readonly string[] {
    let names = this.#methods.get(file);
    if (!names) {
      names = isDeclarationFile(file)
        ? receiversBehind(this.#project.files, file)
        : this.#decoratedIn(file).decorators.flatMap(({ parent }) =>
            ts.isMethodDeclaration(parent) ? parent.name.getText().replace(/['"]/g, '') : [],
          );
      this.#methods.set(file, names);
    }
    return names;
  }

  #inheritanceIn(file: string): {
    subclasses: ts.ClassLikeDeclaration[];
    bases: string[];
    forSubclasses: Lookup[];
  } {
    const { files } = this.#project;
    const { mayHaveDecorators, mayHaveSubclasses } = files.preview(file)!;
    const hasHandlers = (base: string): boolean => this.methodsIn(base).length > 0;
    const guessed = !mayHaveSubclasses
      ? []
      : mayHaveDecorators
        ? undefined
        : this.#ancestry.guessFilesOf(file);
    if (guessed && !guessed.some(hasHandlers)) {
      return { subclasses: [], bases: guessed, forSubclasses: [] };
    }

    const all = subclassesIn(files.parseDeclarations(file)!).map((node) => ({
      node,
      bases: this.#ancestry.filesOf(node),
    }));
    const heirs = all.filter(({ bases }) => bases.some(hasHandlers));
    const involved = [...new Set(heirs.flatMap(({ bases }) => bases))];
    const methods = new Set(involved.flatMap((base) => this.methodsIn(base)));
    const readsThis = involved
      .flatMap((base) => this.#decoratedIn(base).decorators)
      .some(({ parent }) => ts.isMethodDeclaration(parent) && mayReadThis(parent));
    return {
      subclasses: heirs.map(({ node }) => node),
      bases: all.flatMap(({ bases }) => bases),
      forSubclasses: involved.flatMap((base) => {
        const source = files.parseDeclarations(base);
        if (!source) return [];
        const parts = [
          ...partsThatType(source, methods),
          ...(readsThis ? subclassesIn(source) : []),
        ];
        return [
          ...this.#decoratedIn(base).wanted,
          ...parts.flatMap((it) => this.tracer.ofNode(it)),
        ];
      }),
    };
  }

  #decoratedIn(file: string): Decorated {
    let decorated = this.#decorated.get(file);
    if (!decorated) {
      const { files } = this.#project;
      decorated =
        !isDeclarationFile(file) && files.preview(file)?.mayHaveDecorators
          ? findDecorated(this.tracer, files.parseDeclarations(file)!)
          : { decorators: [], wanted: [] };
      this.#decorated.set(file, decorated);
    }
    return decorated;
  }
}

function findDecorated(tracer: ImportTracer, file: ts.SourceFile): Decorated {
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
  return { decorators, wanted };
}

function mayExport(entry: string, file: string): boolean {
  return isInside(path.posix.dirname(entry), file);
}

/** A type such as `this['item']` may rely on any member of the class. */
function mayReadThis({ parameters }: ts.MethodDeclaration): boolean {
  return parameters.some((each) => /\bthis\b/.test(each.getText()));
}

function partsToCheck(decorator: ts.Decorator): ts.Node[] {
  const method = decorator.parent;
  if (!ts.isMethodDeclaration(method)) return [decorator.expression];
  const owner = method.parent;
  // Inside a function or a namespace, names may stand for anything that is declared there.
  const statement = ts.findAncestor(owner, ({ parent }) => ts.isSourceFile(parent))!;
  const parameters = parametersOf(method);
  return [
    decorator.expression,
    ...(ts.isComputedPropertyName(method.name) ? [method.name] : []),
    ...parameters,
    ...parameters.flatMap((each) => (each.type ? [] : (annotationOf(each) ?? []))),
    ...(method.type ? [method.type] : []),
    ...(method.typeParameters ?? []),
    ...(ts.isClassLike(owner) ? (owner.typeParameters ?? []) : []),
    ...(mayReadThis(method) ? [owner] : []),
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
