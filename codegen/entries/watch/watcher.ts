import { extname } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { warning, type Diagnostic } from '../../shared/diagnostic.js';
import {
  MANIFEST,
  SOURCE_FILE,
  type Generation,
  type Generator,
} from '../../generate/generator.js';
import { absolutePath } from '../../project/paths.js';
import { isCovered, targetsOf } from './targets.js';

/** Editors and Git make several changes for one action; this long a quiet makes them one run. */
const QUIET_MS = 15;

interface WatchListener {
  readonly onRun: (generation: Generation) => void;
  readonly onError: (diagnostic: Diagnostic) => void;
}

/** Runs a generator at once, and again after each change that matters. */
export class Watcher {
  readonly #generator: Generator;
  readonly #listener: WatchListener;
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #changed = new Set<string>();
  #outDir: string | undefined;
  #extensions: readonly string[] = [];
  #timer: NodeJS.Timeout | undefined;
  #hasRun = false;
  #isClosed = false;

  constructor(generator: Generator, listener: WatchListener) {
    this.#generator = generator;
    this.#listener = listener;
    // Files are read only once they are watched, so that no change falls in between.
    void Promise.all(this.#retarget().values()).then(() => this.#run());
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await Promise.all([...this.#watchers.values()].map((watcher) => watcher.close()));
  }

  #note(file: string): void {
    if (this.#isClosed) return;
    this.#changed.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), QUIET_MS);
  }

  #run(): void {
    if (this.#isClosed) return;
    const matters = this.#generator.update(this.#changed);
    this.#changed.clear();
    if (!matters && this.#hasRun) return;
    this.#hasRun = true;
    this.#listener.onRun(this.#generator.generate());
    // These were read before they were watched, so they are looked at once more.
    for (const [target, ready] of this.#retarget()) void ready.then(() => this.#note(target));
  }

  /** Gives the new targets, each with a promise that it is being watched. */
  #retarget(): Map<string, Promise<void>> {
    const { paths, outDir, extensions } = targetsOf(this.#generator, this.#hasRun);
    const ignoresSame = outDir === this.#outDir && extensions.join() === this.#extensions.join();
    const started = new Map<string, Promise<void>>();
    for (const [target, watcher] of this.#watchers) {
      if (paths.has(target) && ignoresSame) continue;
      this.#watchers.delete(target);
      void watcher.close();
    }
    this.#outDir = outDir;
    this.#extensions = extensions;
    for (const target of paths)
      if (!this.#watchers.has(target)) started.set(target, this.#watch(target));
    return started;
  }

  #mayMatter(file: string): boolean {
    return (
      SOURCE_FILE.test(file) || MANIFEST.test(file) || this.#extensions.includes(extname(file))
    );
  }

  #watch(target: string): Promise<void> {
    const watcher = watch(target, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path, stats) => {
        const file = absolutePath(path);
        if (file === target) return false;
        const isOtherFile = !!stats?.isFile() && !this.#mayMatter(file);
        return isOtherFile || file === this.#outDir || !isCovered(target, file);
      },
    });
    this.#watchers.set(target, watcher);
    watcher.on('all', (_event, path) => this.#note(absolutePath(path)));
    watcher.on('error', (cause) => {
      const mend = 'raise the limit on watched files, or set CHOKIDAR_USEPOLLING=1';
      const message = `changes may be missed (${(cause as Error).message}); ${mend}`;
      this.#listener.onError(warning('watch-failed', target, message));
    });
    return new Promise((resolve) => watcher.once('ready', resolve));
  }
}
