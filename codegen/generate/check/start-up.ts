import { append } from '../../shared/append.js';
import { displayPath, warning, type Diagnostic } from '../../shared/diagnostic.js';
import type { Model, SubscriberClass } from '../../shared/model.js';
import { locationOf } from '../../project/location.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { baseOf } from '../../syntax/lineage.js';
import { unwrap } from '../../syntax/symbols.js';
import { isRead, isShadowed, nodesRunBy, nodesRunByNew, targetOfBind } from './loading-code.js';
import { chainTo, ModuleGraph } from './module-graph.js';

/** A name that is read while the module `file` loads, and that another module declares. */
interface EarlyRead {
  readonly file: string;
  readonly name: ts.Identifier;
  readonly home: string;
}

/** A subscriber that is bound while its `node`'s module loads. */
interface EarlyBind {
  readonly node: ts.Node;
  readonly subscriber: SubscriberClass;
}

/**
 * The central binder imports every subscriber, which changes the order in which modules run. This
 * finds the crashes that follow. They are warnings, since the program's entry is only a guess.
 */
export function checkStartUp(project: Project, model: Model, binder: string): Diagnostic[] {
  return new StartUp(project, model, binder).check();
}

class StartUp {
  readonly #project: Project;
  readonly #graph: ModuleGraph;
  readonly #subscribers: readonly SubscriberClass[];

  constructor(project: Project, { modules, heirs }: Model, binder: string) {
    this.#project = project;
    this.#subscribers = [...modules.flatMap(({ classes }) => classes), ...heirs];
    this.#graph = new ModuleGraph(project, binder);
  }

  check(): Diagnostic[] {
    const { out } = this.#project;
    let binds = this.#filesThatMayBind().flatMap((file) => this.#earlyBindsIn(file));
    // What is read may lie outside the cycle, in a barrel that has yet to reach it.
    const reads = [...this.#filesInCycles()].flatMap((file) => this.#earlyReadsIn(file));
    if (!binds.length && !reads.length) return [];

    const found = new Map<ts.Node, Diagnostic>();
    for (const entry of this.#graph.entries()) {
      const order = this.#graph.runOrder(entry);
      if (!order.has(out)) continue;
      const turns = new Map([...order.keys()].map((file, turn) => [file, turn]));
      const runsBefore = (a: string, b: string): boolean => turns.get(a)! < turns.get(b)!;
      // The program stops at the first.
      const [read] = reads
        .filter(({ file, home }) => runsBefore(file, home) && chainTo(file, order).includes(out))
        .sort((a, b) => turns.get(a.file)! - turns.get(b.file)!);
      if (read && !found.has(read.name))
        found.set(read.name, this.#cycleWarning(read, chainTo(read.file, order)));
      if (read) continue;

      const initializer = [...order.keys()].find((file) =>
        this.#graph.importsOf(file).includes(out),
      )!;
      for (const bind of binds) {
        if (runsBefore(bind.node.getSourceFile().fileName, initializer))
          found.set(bind.node, this.#bindWarning(bind, initializer));
      }
      binds = binds.filter(({ node }) => !found.has(node));
    }
    return [...found.values()];
  }

  /** Goes by the text, because parsing every module would double the time of a run. */
  #filesThatMayBind(): string[] {
    const { files, sources } = this.#project;
    const textOf = (file: string): string => files.read(file)?.text ?? '';
    const names = new Set(this.#subscribers.map(({ name }) => name));
    for (const file of sources.files) {
      for (const [, name, base] of textOf(file).matchAll(/\bclass ([\w$]+) extends ([\w$]+)/g)) {
        if (names.has(base)) names.add(name);
      }
    }
    const homes = new Set(this.#subscribers.map(({ location }) => location.file));
    return sources.files.filter((file) =>
      [...textOf(file).matchAll(/\bnew ([\w$]+)/g)].some(
        ([, name]) => names.has(name) || (name === 'this' && homes.has(file)),
      ),
    );
  }

  /** The modules that the binder may import, and that may import it. */
  #filesInCycles(): Set<string> {
    const { out } = this.#project;
    const importers = new Map<string, string[]>([[out, []]]);
    for (const [file] of importers) {
      for (const target of this.#graph.mayImport(file)) append(importers, target, file);
    }
    const inCycle = new Set(importers.get(out));
    for (const file of inCycle) for (const each of importers.get(file)!) inCycle.add(each);
    inCycle.delete(out);
    return inCycle;
  }

  #earlyReadsIn(file: string): EarlyRead[] {
    const source = this.#project.files.parseDeclarations(file);
    const nodes = source ? nodesRunBy(source) : [];
    const constructed = nodes
      .flatMap((node) => this.#classesMadeBy(node))
      .flatMap((each) => this.#nodesRunByNew(each));
    return [...nodes, ...constructed].flatMap((name) => {
      if (!ts.isIdentifier(name) || !isRead(name)) return [];
      const declaration = this.#declarationOf(name);
      if (!declaration || isReadyEarly(declaration)) return [];
      const home = declaration.getSourceFile().fileName;
      return home === file ? [] : [{ file, name, home }];
    });
  }

  #earlyBindsIn(file: string): EarlyBind[] {
    const source = this.#project.files.parseDeclarations(file)!;
    const bindsItself = (node: ts.ClassLikeDeclaration): boolean =>
      this.#nodesRunByNew(node).some(
        (each) => targetOfBind(each)?.kind === ts.SyntaxKind.ThisKeyword,
      );
    return nodesRunBy(source).flatMap((node) => {
      const target = targetOfBind(node);
      const classes = this.#classesMadeBy(target ? this.#valueOf(target) : node);
      if (!target && !classes.some(bindsItself)) return [];
      const subscriber = this.#subscribers.find(({ location, body }) =>
        classes.some(
          (each) => each.end === body.end && each.getSourceFile().fileName === location.file,
        ),
      );
      return subscriber ? [{ node, subscriber }] : [];
    });
  }

  /** The scan's own parse serves for all else, but its constructors are empty. */
  #nodesRunByNew(type: ts.ClassLikeDeclaration): ts.Node[] {
    let nodes: ts.Node[] = [];
    walk(this.#project.files.parse(type.getSourceFile().fileName)!, (node) => {
      if (ts.isClassLike(node) && node.pos === type.pos) nodes = nodesRunByNew(node);
      return node.pos <= type.pos && type.end <= node.end;
    });
    return nodes;
  }

  /** For `new Cart()`, that class and its bases. */
  #classesMadeBy(node: ts.Node): ts.ClassLikeDeclaration[] {
    const classes: ts.ClassLikeDeclaration[] = [];
    let name = ts.isNewExpression(node) ? node.expression : undefined;
    while (name) {
      const isThis = name.kind === ts.SyntaxKind.ThisKeyword;
      const value = isThis ? ts.findAncestor(name, ts.isClassLike) : this.#valueOf(name);
      if (!value || !ts.isClassLike(value) || classes.includes(value)) break;
      classes.push(value);
      name = baseOf(value)?.expression;
    }
    return classes;
  }

  /** The class or the initializer that a top-level name stands for; else the expression itself. */
  #valueOf(expression: ts.Expression): ts.Node {
    const node = unwrap(expression);
    const declaration = ts.isIdentifier(node) ? this.#declarationOf(node) : undefined;
    if (!declaration || !ts.isVariableDeclaration(declaration)) return declaration ?? node;
    return declaration.initializer ? unwrap(declaration.initializer) : node;
  }

  #declarationOf(name: ts.Identifier): ts.Node | undefined {
    const declaration = this.#graph.declarationOf(name.getSourceFile(), name.text);
    return declaration && !isShadowed(name) ? declaration : undefined;
  }

  #cycleWarning({ name, home }: EarlyRead, chain: readonly string[]): Diagnostic {
    const importer = chain[chain.indexOf(this.#project.out) - 1]!;
    const way = chain.map((file) => this.#show(file)).join(' → ');
    const cause = `${name.text} is used before ${this.#show(home)} has run, because the binder closes an import cycle (${way})`;
    const mend = `import the binder and call init() in the entry module instead of ${this.#show(importer)}, or use the bundler plugin`;
    return warning('binder-cycle', locationOf(name), `${cause}; ${mend}`);
  }

  #bindWarning({ node, subscriber }: EarlyBind, initializer: string): Diagnostic {
    const cause = `this binds ${subscriber.name ?? 'a subscriber'} while its module loads, before ${this.#show(initializer)} can call init()`;
    const mend =
      'bind it after init(), from the entry module or in a function, or use the bundler plugin';
    return warning('bound-before-init', locationOf(node), `${cause}; ${mend}`);
  }

  #show(file: string): string {
    return displayPath(file, this.#project.cwd);
  }
}

/** A function is hoisted, and the compiler writes out the members of a `const enum`. */
function isReadyEarly(declaration: ts.Node): boolean {
  if (!ts.isEnumDeclaration(declaration)) return ts.isFunctionDeclaration(declaration);
  return !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Const);
}
