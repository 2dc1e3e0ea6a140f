import { Node } from 'ts-morph';
import { error, warning, type Diagnostic, type Location } from '../../shared/diagnostic.js';
import { describeValue } from '../../processors/api/plain-data.js';
import { Reference } from '../../processors/api/reference.js';
import type { Context, Processor } from '../../processors/api/types.js';
import type { Files } from '../../project/files.js';
import { locationOf } from '../../project/location.js';
import { absolutePath } from '../../project/paths.js';
import { nameOf } from './reference-maker.js';
import { describeThrown } from './thrown.js';

/** What calls of processors have reported and read. */
export class CallLog {
  readonly diagnostics: Diagnostic[] = [];
  /** What `readFile` gave for each file. */
  readonly texts = new Map<string, string | undefined>();
  readonly #files: Files;

  constructor(files: Files) {
    this.#files = files;
  }

  /** Whether `readFile` would give the same again. */
  get isCurrent(): boolean {
    return [...this.texts].every(([file, text]) => this.#files.host.readFile(file) === text);
  }

  /** What both contexts have. Paths start at `folder`. */
  contextFor({ name }: Processor, folder: string): Context {
    const report = (make: typeof error, where: unknown, message: string): void => {
      this.diagnostics.push(make(name, placeOf(where), String(message)));
    };
    return {
      error: (where, message) => report(error, where, message),
      warn: (where, message) => report(warning, where, message),
      readFile: (path) => {
        const file = absolutePath(folder, path);
        // Noted first, so that a file that cannot be read is watched too.
        this.texts.set(file, undefined);
        const source = this.#files.disk.read(file);
        this.texts.set(file, source?.text);
        if (source?.isGarbled) {
          const message = `the file is not valid UTF-8, so "${name}" gets some of it garbled; save it as UTF-8`;
          this.diagnostics.push(warning('encoding', file, message));
        }
        // The output is the same whichever line ends Git checks out.
        return source?.text.replaceAll('\r\n', '\n');
      },
    };
  }

  /** Runs a processor's code, and turns what it throws into a diagnostic. */
  run<Result>(
    { name }: Processor,
    step: 'read' | 'emit',
    location: Location | string,
    call: () => Result,
  ): Result | undefined {
    try {
      return call();
    } catch (cause) {
      const what = describeThrown(cause, this.#files.folder);
      const message = `the processor "${name}" failed in ${step}: ${what}`;
      this.diagnostics.push(error('processor-failed', location, message));
      return undefined;
    }
  }
}

/** Passes on what `read` or `emit` returned, unless their work would come too late. */
export function synchronous<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  // The error below says all, and a rejection must not end the process.
  result.catch(() => {});
  throw new TypeError('it returned a promise; make it synchronous');
}

function placeOf(where: unknown): Location {
  if (where instanceof Reference) return where.referent.location;
  if (Node.isNode(where)) return locationOf(nameOf(where.compilerNode) ?? where.compilerNode);
  throw new TypeError(`error and warn take a node or a reference, not ${describeValue(where)}`);
}
