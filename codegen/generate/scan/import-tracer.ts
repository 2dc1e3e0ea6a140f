import { LIMITS, tooComplex } from '../../project/limits.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import type { Ambient, AmbientDeclaration } from './ambient.js';
import { mentionsIn, type Mention } from './mentions.js';
import { EVERYTHING, outlineOf, type ImportedName } from './outline.js';

/** Something in a file that the checker will look at, and what that leads on to. */
export interface Lookup {
  readonly file: string;
  readonly next: () => readonly Lookup[];
}

/** What a tracer follows. */
interface Reach {
  readonly mentionsIn: typeof mentionsIn;
  readonly follows: (file: string) => boolean;
}

type Followed = Map<string, Map<string, ts.ResolvedModuleFull | undefined>>;

/**
 * Works out, name by name and by syntax alone, which imports the checker has to follow to
 * understand some piece of code. A program with only those is a small part of the project.
 */
export class ImportTracer {
  /** The imports that were followed: for each file, where its specifiers lead. */
  readonly followed: Followed;
  readonly #reach: Reach;
  readonly #project: Project;
  readonly #ambient: Ambient;
  readonly #known = new Map<string, Lookup>();
  readonly #starIndexes = new Map<string, Map<string, ts.StringLiteralLike>>();

  constructor(
    project: Project,
    ambient: Ambient,
    reach: Reach = { mentionsIn, follows: () => true },
    followed: Followed = new Map(),
  ) {
    this.#ambient = ambient;
    this.#project = project;
    this.#reach = reach;
    this.followed = followed;
  }

  /** A tracer that follows less, and adds to the same `followed`. */
  narrowed(reach: Reach): ImportTracer {
    return new ImportTracer(this.#project, this.#ambient, reach, this.followed);
  }

  /** The files that some lookups lead to, in any number of steps. */
  filesOf(lookups: readonly Lookup[]): Set<string> {
    const reached = new Set(lookups);
    const files = new Set<string>();
    for (const lookup of reached) {
      files.add(lookup.file);
      for (const next of lookup.next()) reached.add(next);
    }
    return files;
  }

  ofNode(node: ts.Node): Lookup[] {
    const file = node.getSourceFile();
    return this.#reach
      .mentionsIn(node)
      .flatMap((each) => ('from' in each ? this.#ofImport(each) : this.#ofMention(file, each)));
  }

  ofAmbient({ node, target }: AmbientDeclaration): Lookup {
    const { name } = node as ts.DeclarationStatement;
    return this.#lookup(node.getSourceFile().fileName, `at ${node.pos}`, () => [
      ...(target && name ? this.#ofImport({ from: target, name: name.text }) : []),
      ...this.ofNode(node),
    ]);
  }

  ofExport(fileName: string, name: string): Lookup {
    return this.#lookup(fileName, `export ${name}`, () => {
      const file = this.#project.files.parseDeclarations(fileName);
      if (!file) return [];
      const { exports, stars } = outlineOf(file);
      if (name === EVERYTHING) {
        return [
          ...[...exports.keys()].map((each) => this.ofExport(fileName, each)),
          ...stars.flatMap((from) => this.#ofImport({ from, name })),
        ];
      }
      const meaning = exports.get('export=') ?? exports.get(name);
      if (typeof meaning === 'string')
        return this.#ofMention(file, { name: meaning, member: undefined });
      if (meaning) return this.#ofMeaning(meaning);
      // The default export of a CommonJS module is the module.
      if (name === 'default') return [this.ofExport(fileName, EVERYTHING)];
      const likely = this.#starIndexOf(file).get(name);
      const searched = likely && this.#provides(likely, name, new Set()) ? [likely] : stars;
      return searched.flatMap((from) => this.#ofImport({ from, name }));
    });
  }

  #ofMention(file: ts.SourceFile, { name, member }: Mention): Lookup[] {
    const meanings = outlineOf(file).locals.get(name);
    if (!meanings || !ts.isExternalModule(file))
      return [...this.#ofGlobal(name), ...(meanings ? [this.#ofLocal(file, name, meanings)] : [])];
    const first = meanings[0]!;
    if (member !== undefined && 'from' in first && first.name === EVERYTHING) {
      return this.#ofImport({ from: first.from, name: member });
    }
    return [this.#ofLocal(file, name, meanings)];
  }

  #ofLocal(
    file: ts.SourceFile,
    name: string,
    meanings: readonly (ts.Node | ImportedName)[],
  ): Lookup {
    return this.#lookup(file.fileName, name, () => [
      ...meanings.flatMap((meaning) => this.#ofMeaning(meaning)),
      // Every module would rely on the tags declared by hand, so the scanner looks after those.
      ...this.#ambient
        .named(name)
        .filter((each) => each.target && !this.#ambient.tagDeclarations.includes(each))
        .map((each) => this.ofAmbient(each)),
    ]);
  }

  #ofGlobal(name: string): Lookup[] {
    return this.#ambient
      .named(name)
      .filter(({ target }) => !target)
      .map((each) => this.ofAmbient(each));
  }

  #ofMeaning(meaning: ts.Node | ImportedName): Lookup[] {
    return 'from' in meaning ? this.#ofImport(meaning) : this.ofNode(meaning);
  }

  #ofImport({ from, name }: ImportedName): Lookup[] {
    const { fileName } = from.getSourceFile();
    if (!this.followed.has(fileName)) this.followed.set(fileName, new Map());
    const targets = this.followed.get(fileName)!;
    const target = targets.has(from.text) ? targets.get(from.text) : this.#resolve(from);
    if (target && !this.#reach.follows(target.resolvedFileName)) return [];
    targets.set(from.text, target);
    return [
      ...(target ? [this.ofExport(target.resolvedFileName, name)] : []),
      ...this.#ofGlobal(from.text),
    ];
  }

  #resolve(from: ts.StringLiteralLike): ts.ResolvedModuleFull | undefined {
    const { files, resolve } = this.#project;
    const target = resolve(from, from.getSourceFile());
    if (!target || (/\.[cm]?jsx?$/.test(target.extension) && !files.options.allowJs))
      return undefined;
    // What a run finds must not depend on what an earlier run wrote.
    return files.preview(target.resolvedFileName)?.isGenerated ? undefined : target;
  }

  /** Guesses which `export *` has each name, so that a barrel's other modules stay unparsed. */
  #starIndexOf(barrel: ts.SourceFile): Map<string, ts.StringLiteralLike> {
    let index = this.#starIndexes.get(barrel.fileName);
    if (index) return index;
    this.#starIndexes.set(barrel.fileName, (index = new Map<string, ts.StringLiteralLike>()));
    const { files } = this.#project;
    for (const star of outlineOf(barrel).stars) {
      const behind = new Map([[this.#resolve(star)?.resolvedFileName, 1]]);
      for (const [file, depth] of behind) {
        if (!file) continue;
        if (depth > LIMITS.reExportDepth) {
          const problem = `"export *" goes through more than ${LIMITS.reExportDepth} modules`;
          throw tooComplex(star, `${problem}; import from the one that declares the name`);
        }
        const { names = [], stars = [] } = files.guessExports(file) ?? {};
        for (const name of names) if (!index.has(name)) index.set(name, star);
        for (const next of stars) {
          const target = files.resolve(next, file)?.resolvedFileName;
          if (!behind.has(target)) behind.set(target, depth + 1);
        }
      }
    }
    return index;
  }

  /** Confirms a guess. */
  #provides(star: ts.StringLiteralLike, name: string, seen: Set<ts.Node>): boolean {
    const target = this.#resolve(star);
    const file = target && this.#project.files.parseDeclarations(target.resolvedFileName);
    if (!file || seen.has(file)) return false;
    if (outlineOf(file).exports.has(name)) return true;
    const next = this.#starIndexOf(file).get(name);
    return !!next && this.#provides(next, name, seen.add(file));
  }

  #lookup(file: string, name: string, find: () => Lookup[]): Lookup {
    const key = `${name}\0${file}`;
    let lookup = this.#known.get(key);
    if (!lookup) {
      let next: Lookup[] | undefined;
      this.#known.set(key, (lookup = { file, next: () => (next ??= [...new Set(find())]) }));
    }
    return lookup;
  }
}
