import type { DevEnvironment, EnvironmentModuleNode, HotUpdateOptions, ViteDevServer } from 'vite';
import { formatDiagnostic, type Diagnostic } from '../../shared/diagnostic.js';
import { absolutePath, isInside, isInstalled } from '../../project/paths.js';
import { surroundingsOf } from '../watch/targets.js';
import type { Inlined, Inliner } from './inliner.js';
import { fileOf } from './module-id.js';
import { errorsIn, toBuildError, warningsIn } from './report.js';

interface Served {
  readonly code: string;
  readonly inlined: Inlined;
}

/** Keeps the generated file, the served modules and the overlay of a dev server current. */
export class DevServer {
  readonly #server: ViteDevServer;
  readonly #inliner: Inliner;
  /** By module id. */
  readonly #served = new Map<string, Served>();
  /** By changed file, the ids of the other modules whose bindings changed with it. */
  readonly #outdated = new Map<string, string[]>();
  readonly #watched = new Set<string>();
  #logged = new Set<string>();
  #errors: readonly Diagnostic[] = [];
  #showsErrors = false;

  constructor(server: ViteDevServer, inliner: Inliner) {
    this.#server = server;
    this.#inliner = inliner;
    this.#generate();
    server.ws.on('connection', () => this.#showErrors());
  }

  served(id: string, code: string, inlined: Inlined | undefined): void {
    if (!inlined) return void this.#served.delete(id);
    this.#served.set(id, { code, inlined });
    this.#watch(inlined.dependencies);
    this.#log(warningsIn(inlined.diagnostics), this.#logged);
  }

  fileChanged(name: string): void {
    const file = absolutePath(name);
    this.#outdated.delete(file);
    const isRead = this.#inliner.generator.update([file]);
    // A module that is read before the watcher reports it is no news to the generator any more.
    if (!isRead && !this.#inliner.project?.files.has(file)) return;
    this.#generate();
    const outdated = [...this.#served]
      .filter((each) => this.#isOutdated(file, ...each))
      .map(([id]) => id);
    this.#outdated.set(file, outdated);
    for (const { moduleGraph } of Object.values(this.#server.environments)) {
      // Vite itself would keep the code of a module that only imports the changed file.
      for (const id of outdated) {
        const module = moduleGraph.getModuleById(id);
        if (module) moduleGraph.invalidateModule(module);
      }
    }
  }

  /** The modules that the browser has to fetch again. */
  hotUpdate(
    { moduleGraph, name, hot }: DevEnvironment,
    { file, modules }: HotUpdateOptions,
  ): EnvironmentModuleNode[] {
    // After the update, which clears the overlay.
    if (name === 'client') setImmediate(() => this.#showErrors());
    // A template that the page fetches, or that a server puts in it, is no module of Vite's.
    const isTemplate = file.endsWith('.html') && this.#inliner.generator.resources.has(file);
    if (name === 'client' && isTemplate && !modules.length) hot.send({ type: 'full-reload' });
    // Only the generated file's types ever change, and those are not worth a reload.
    const out = this.#inliner.project?.out;
    const outdated = (this.#outdated.get(file) ?? []).flatMap(
      (id) => moduleGraph.getModuleById(id) ?? [],
    );
    return [...new Set([...modules.filter((module) => module.file !== out), ...outdated])];
  }

  #isOutdated(changed: string, id: string, { code, inlined }: Served): boolean {
    const file = fileOf(id);
    if (file === changed) return false;
    const { output, dependencies, diagnostics } = inlined;
    const isSettled = output && !diagnostics.length && !this.#inliner.isProcessed(file);
    if (isSettled && !dependencies.includes(changed)) return false;
    const now = this.#inliner.inline(id, code);
    if (now) this.#served.set(id, { code, inlined: now });
    this.#watch(now?.dependencies ?? []);
    return now?.output?.code !== output?.code;
  }

  #generate(): void {
    const { generator } = this.#inliner;
    const { diagnostics } = generator.generate();
    this.#errors = errorsIn(diagnostics);
    const before = this.#logged;
    this.#logged = new Set();
    this.#log(diagnostics, before);
    this.#watch([
      ...generator.configFiles,
      ...generator.dependencies,
      ...generator.awaited,
      ...(this.#inliner.project?.config.searchedFolders ?? []),
    ]);
  }

  #log(diagnostics: readonly Diagnostic[], known: ReadonlySet<string>): void {
    const { logger } = this.#server.config;
    for (const diagnostic of diagnostics) {
      const text = formatDiagnostic(diagnostic);
      if (!known.has(text)) logger[diagnostic.severity === 'error' ? 'error' : 'warn'](text);
      this.#logged.add(text);
    }
  }

  /** Vite watches its root, and beyond it only the files that it serves. */
  #watch(files: readonly string[]): void {
    const { config, watcher } = this.#server;
    for (const file of files) {
      if (this.#watched.has(file)) continue;
      this.#watched.add(file);
      if (isInstalled(file) || isInside(config.root, `${file}/`)) continue;
      // Vite's watcher loses a file whose folder is missing, as while a package is built afresh.
      const target = /\.[cm]?tsx?$/.test(file) ? surroundingsOf(file, config.root) : file;
      if (target === file || !this.#watched.has(target)) watcher.add(target);
      this.#watched.add(target);
    }
  }

  #showErrors(): void {
    const { hot } = this.#server.environments.client;
    if (this.#errors.length) {
      const error = toBuildError(this.#errors);
      hot.send({ type: 'error', err: { ...error, message: error.message, stack: '' } });
    } else if (this.#showsErrors) {
      hot.send({ type: 'update', updates: [] });
    }
    this.#showsErrors = this.#errors.length > 0;
  }
}
