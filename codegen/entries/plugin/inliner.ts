import type { SourceMap } from 'magic-string';
import { DiagnosticError, hasErrors, type Diagnostic } from '../../shared/diagnostic.js';
import { fingerprintOf, type BoundModule } from '../../generate/emit/bound-classes.js';
import { Generator, type ModuleAnalysis } from '../../generate/generator.js';
import { BINDINGS_METHOD } from '../../generate/inline/bindings-method.js';
import { rewriteModule, type RewriteOptions } from '../../generate/inline/rewrite.js';
import { mayHaveDecorators, mayHaveSubclasses } from '../../project/preview.js';
import { isFile } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { candidateOf, DECORATOR_NAME, type Candidate } from './module-id.js';
import type { PluginOptions } from './options.js';
import { checkEmbedded, checkNotCompiled } from './unbindable.js';

interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

export interface Inlined {
  /** Missing if the module has none of our decorators, or has errors. */
  readonly output?: Output;
  readonly diagnostics: readonly Diagnostic[];
  /** The other files whose change can change the output. */
  readonly dependencies: readonly string[];
}

interface Rewritten {
  readonly text: string;
  readonly fingerprint: string;
  readonly isProcessed: boolean;
  readonly output: Output;
}

/** What every bundler needs of the generator: the generated file, and one module at a time. */
export class Inliner {
  readonly generator: Generator;
  readonly #rewriting: RewriteOptions;
  /** By file. Some bundlers ask for every module in each rebuild. */
  readonly #rewritten = new Map<string, Rewritten>();

  constructor(
    cwd: string,
    { project, out, include = [] }: PluginOptions,
    rewriting: RewriteOptions = {},
  ) {
    this.generator = new Generator({ cwd, project, out, include: [include].flat(), inline: true });
    this.#rewriting = rewriting;
  }

  /** Missing while the tsconfig is. */
  get project(): Project | undefined {
    try {
      return this.generator.project;
    } catch (cause) {
      if (cause instanceof DiagnosticError) return undefined;
      throw cause;
    }
  }

  /** Gives `undefined` for a module that is none of our business. */
  inline(id: string, code: string): Inlined | undefined {
    const candidate = candidateOf(id, code);
    if (!candidate) return undefined;
    const { file } = candidate;
    if (candidate.isEmbedded) {
      const diagnostics = checkEmbedded(file, code, this.generator.embeddedUses);
      return { diagnostics, dependencies: [] };
    }

    const text = code.replace(/^\uFEFF/, '');
    const { module, diagnostics, dependencies: bases = [] } = this.#analyze(candidate, text);
    if (!module || hasErrors(diagnostics)) {
      this.#rewritten.delete(file);
      const isSubclass = mayHaveSubclasses(text);
      if (!diagnostics.length && !mayHaveDecorators(text) && !isSubclass) return undefined;
      // A base may yet gain a receiver.
      return { diagnostics, dependencies: isSubclass ? bases : [] };
    }
    const dependencies = [...module.dependencies, ...this.generator.configFiles];
    return { output: this.#outputOf(module, text), diagnostics, dependencies };
  }

  /** Whether the module had a processor's decorator when it was last inlined. */
  isProcessed(file: string): boolean {
    return !!this.#rewritten.get(file)?.isProcessed;
  }

  /** Whether a module needs bindings for what it inherits, which can come with an edit to a base. */
  hasHeirs(file: string): boolean {
    if (!this.project?.files.preview(file)?.mayHaveSubclasses) return false;
    const { classes = [] } = this.generator.analyzeModule(file).module ?? {};
    return classes.some(({ handlers }) => handlers.some(({ inherited }) => inherited));
  }

  /** Whether the processors' part of a module has changed, as it can with any file in the project. */
  isOutdated(file: string): boolean {
    if (!this.project?.files.preview(file)?.mayHaveDecorators) return false;
    const { module } = this.generator.analyzeModule(file);
    if (!module?.isProcessed) return this.isProcessed(file);
    return fingerprintOf(module) !== this.#rewritten.get(file)?.fingerprint;
  }

  #outputOf(module: BoundModule, text: string): Output {
    const { file, isProcessed } = module;
    const fingerprint = fingerprintOf(module);
    let known = this.#rewritten.get(file);
    if (known?.text !== text || known.fingerprint !== fingerprint) {
      const result = rewriteModule(text, module, this.#rewriting);
      const map = result.generateMap({ source: file, hires: 'boundary', includeContent: true });
      known = { text, fingerprint, isProcessed, output: { code: result.toString(), map } };
      this.#rewritten.set(file, known);
    }
    // Bundlers change the maps that they are given.
    return structuredClone(known.output);
  }

  #analyze({ file, isVirtual }: Candidate, text: string): ModuleAnalysis {
    const { generator } = this;
    const nothing = { module: undefined, diagnostics: [] };
    const isKnown = (): boolean => this.project?.files.read(file)?.text === text;
    const isDecorated = mayHaveDecorators(text) || (!isVirtual && DECORATOR_NAME.test(text));
    if (!isDecorated && (isVirtual || !mayHaveSubclasses(text))) return nothing;
    // The bundler may have read a change that its watcher has not reported yet.
    if (!isKnown()) generator.update([file]);
    if (isKnown()) return generator.analyzeModule(file);

    // Another plugin has changed the code, or made it up. That may be a second one of ours.
    const written =
      isFile(file) && !text.includes(BINDINGS_METHOD) ? generator.analyzeModule(file) : nothing;
    if (!isDecorated && !written.module) return written;
    const { module, diagnostics } = generator.analyzeModule(file, text);
    // The generated file follows what is on disk, as it does for the command.
    generator.update([file]);
    const lost = hasErrors(diagnostics) ? [] : checkNotCompiled(written.module, module, text);
    return { module, diagnostics: [...diagnostics, ...lost] };
  }
}
