import path from 'node:path';
import {
  findUp,
  isDeclarationFile,
  isFile,
  isInside,
  isInstalled,
  relativePath,
} from '../../project/paths.js';
import { Project, type ProjectOptions } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { Constants } from '../../syntax/constants.js';
import { symbolOf } from '../../syntax/symbols.js';

const SPEC = /[.-](spec|test)\.[cm]?tsx?$/;
const TEST_FOLDER = /(^|\/)(tests?|e2e|__tests__|__mocks__)\//;

/** An application with its tests, as it is before anything is rewritten. */
export class Workspace {
  /** What the application is built from, and so what the binder covers. */
  readonly build: Project;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly constants: Constants;
  readonly files: readonly ts.SourceFile[];
  readonly manifest: string | undefined;
  readonly #identifiers = new Map<string, ts.Identifier[]>();

  constructor(options: ProjectOptions) {
    const project = new Project(options);
    const { folder, file } = project.config;
    const buildConfig = `${folder}/tsconfig.build.json`;
    const hasBuildConfig = path.basename(file) === 'tsconfig.json' && isFile(buildConfig);
    this.build = hasBuildConfig ? new Project({ ...options, project: buildConfig }) : project;
    this.manifest = findUp(folder, 'package.json');

    // A tsconfig often leaves the tests out.
    const tests = ts.sys
      .readDirectory(folder, ['.ts', '.mts', '.cts'], ['**/node_modules', 'dist'])
      .filter((name) => this.isTest(name) && !isDeclarationFile(name));
    this.program = project.createProgram([
      ...project.config.rootFiles,
      ...this.build.config.rootFiles,
      ...tests,
    ]);
    this.checker = this.program.getTypeChecker();
    this.constants = new Constants(this.checker);
    const home = this.manifest ? path.posix.dirname(this.manifest) : folder;
    this.files = this.program
      .getSourceFiles()
      .filter(({ fileName }) => isInside(home, fileName) && !isInstalled(fileName))
      .filter(({ fileName }) => /\.[cm]?tsx?$/.test(fileName) && !isDeclarationFile(fileName));
    for (const source of this.files) this.#index(source);
  }

  isSpec(file: string): boolean {
    return SPEC.test(file);
  }

  isTest(file: string): boolean {
    return SPEC.test(file) || TEST_FOLDER.test(relativePath(this.build.config.folder, file));
  }

  named(text: string): readonly ts.Identifier[] {
    return this.#identifiers.get(text) ?? [];
  }

  declarationOf(node: ts.Node): ts.Declaration | undefined {
    const symbol = symbolOf(this.checker, node);
    return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  }

  /** Each use, as `name` or `holder.name`. Imports and exports are followed, and are not uses. */
  referencesTo(declaration: ts.NamedDeclaration): ts.Expression[] {
    const { name } = declaration;
    if (!name || !ts.isIdentifier(name)) return [];
    const names = new Set([name.text]);
    const uses: ts.Expression[] = [];
    for (const text of names) {
      for (const identifier of this.named(text)) {
        const { parent } = identifier;
        if (identifier === name || this.declarationOf(identifier) !== declaration) continue;
        if (ts.isImportOrExportSpecifier(parent)) names.add(parent.name.text);
        else
          uses.push(
            ts.isPropertyAccessExpression(parent) && parent.name === identifier
              ? parent
              : identifier,
          );
      }
    }
    return uses;
  }

  #index(file: ts.SourceFile): void {
    walk(file, (node) => {
      if (!ts.isIdentifier(node)) return true;
      const namesakes = this.#identifiers.get(node.text) ?? [];
      namesakes.push(node);
      this.#identifiers.set(node.text, namesakes);
      return false;
    });
  }
}
