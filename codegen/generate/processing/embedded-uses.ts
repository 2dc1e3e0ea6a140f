import type { Files } from '../../project/files.js';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import { declaringFileOf } from '../scan/declaring-file.js';
import { calleeOf } from '../../syntax/decorators.js';
import { outlineOf } from '../scan/outline.js';
import { fileIdentityOf } from './sites.js';
import type { WantedDecorator } from './wanted.js';

/** Finds processors' decorators in a component, by its imports, since no type checker reads it. */
export class EmbeddedUses {
  readonly #files: Files;
  readonly #wanted: readonly WantedDecorator[];

  constructor(files: Files, wanted: readonly WantedDecorator[]) {
    this.#files = files;
    this.#wanted = wanted;
  }

  mayBeIn(text: string): boolean {
    return text.includes('@') || this.#wanted.some(({ spec }) => text.includes(spec.name));
  }

  /** `scripts` are all those of one component, which share their imports. */
  find(file: string, scripts: readonly ts.SourceFile[]): Map<ts.Node, WantedDecorator> {
    const uses = new Map<ts.Node, WantedDecorator>();
    const functions = this.#wanted.filter(({ spec }) => spec.on.includes('variable'));
    const visit = (node: ts.Node): boolean => {
      const wanted = ts.isDecorator(node)
        ? this.#match(this.#wanted, calleeOf(node), file, scripts)
        : ts.isCallExpression(node) && !ts.isDecorator(node.parent)
          ? this.#match(functions, node.expression, file, scripts)
          : undefined;
      if (wanted) uses.set(node, wanted);
      return true;
    };
    for (const script of scripts) walk(script, visit);
    return uses;
  }

  #match(
    among: readonly WantedDecorator[],
    callee: ts.Expression,
    file: string,
    scripts: readonly ts.SourceFile[],
  ): WantedDecorator | undefined {
    const isMember = ts.isPropertyAccessExpression(callee);
    const root = isMember ? callee.expression : callee;
    if (!ts.isIdentifier(root)) return undefined;
    const [meaning] = scripts.flatMap((script) => outlineOf(script).locals.get(root.text) ?? []);
    if (!meaning || !('from' in meaning)) return undefined;
    const name = isMember ? callee.name.text : meaning.name;
    const named = among.filter(({ spec }) => spec.name === name);
    if (!named.length) return undefined;
    const module = this.#files.resolveWritten(meaning.from.text, file)?.resolvedFileName;
    // Only the bundler may know the alias, and a use must not pass in silence.
    if (!module) return named[0];
    const homeOf = (from: string): string =>
      fileIdentityOf(declaringFileOf(this.#files, from, name) ?? from);
    return named.find((each) => each.module && homeOf(each.module) === homeOf(module));
  }
}
