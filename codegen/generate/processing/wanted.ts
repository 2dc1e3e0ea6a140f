import { error, type Diagnostic } from '../../shared/diagnostic.js';
import type { SubscriberModule } from '../../shared/model.js';
import type { DecoratorSpec, Processor } from '../../processors/api/types.js';
import { absolutePath } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { declaringFileOf } from '../scan/declaring-file.js';
import { fileIdentityOf } from './sites.js';

/** A decorator that a processor asks for. */
export interface WantedDecorator {
  readonly processor: Processor;
  readonly spec: DecoratorSpec;
  /** The file that `from` leads to, if any. */
  readonly module: string | undefined;
}

export function wantedBy(
  processor: Processor,
  project: Project,
  configFile: string,
): WantedDecorator[] {
  return processor.decorators.map((spec) => ({
    processor,
    spec,
    module: resolveFrom(project, configFile, spec.from),
  }));
}

/** Follows a package name, or a path from the config file with or without its extension. */
export function resolveFrom(
  { files, out }: Project,
  configFile: string,
  from: string,
): string | undefined {
  if (!/^\.{0,2}\//.test(from)) return files.resolveWritten(from, out)?.resolvedFileName;
  const file = absolutePath(configFile, '..', from);
  if (/\.[cm]?tsx?$/.test(file) && files.read(file)) return file;
  return [from, `${from}.js`, `${from}/index.js`]
    .map((specifier) => files.resolveWritten(specifier, configFile)?.resolvedFileName)
    .find(Boolean);
}

export function unknownDecorator(wanted: WantedDecorator, configFile: string): Diagnostic {
  const { processor, spec, module } = wanted;
  const why = module
    ? `'${spec.from}' exports no such value; mend the name`
    : `'${spec.from}' is missing or has no types; write a package, or a path that starts with ./`;
  const message = `the processor "${processor.name}" asks for ${spec.name}, but ${why}`;
  return error('unknown-decorator', configFile, message);
}

/** Tells, without a type checker, which files may use the decorators. It may say yes too often. */
export class UseFilter {
  /** The names that the `variable` kind of decorator goes by in the project. */
  readonly functionNames = new Set<string>();
  readonly #project: Project;
  readonly #homes: ReadonlySet<string>;
  readonly #written: RegExp;

  constructor(project: Project, wanted: readonly WantedDecorator[]) {
    const { files } = project;
    this.#project = project;
    this.#homes = new Set(
      wanted.map(({ module, spec }) =>
        fileIdentityOf(declaringFileOf(files, module!, spec.name) ?? module!),
      ),
    );
    const names = wanted.map(({ spec }) => escapeName(spec.name));
    this.#written = new RegExp(`@(?:[\\w$]+\\.)*(?:${names.join('|')})(?![\\w$])`);

    for (const { spec } of wanted) {
      if (spec.on.includes('variable')) this.functionNames.add(spec.name);
    }
    for (const name of this.functionNames) {
      const word = escapeName(name);
      const alias = new RegExp(
        `${word}\\s+as\\s+([\\w$]+)|([\\w$]+)\\s*=\\s*${word}\\s*[;\\n]`,
        'g',
      );
      for (const file of project.sources.files) {
        const { text } = files.read(file)!;
        if (!text.includes(name)) continue;
        for (const match of text.matchAll(alias)) this.functionNames.add(match[1] ?? match[2]!);
      }
    }
  }

  /** `scanned` is what the scan found of the file, if it has decorators at all. */
  mayUse(file: string, scanned: SubscriberModule | undefined): boolean {
    const text = this.#project.files.read(file)?.text ?? '';
    if ([...this.functionNames].some((name) => text.includes(name))) return true;
    if (!scanned) return false;
    const involved = [file, ...scanned.dependencies];
    return involved.some((it) => this.#homes.has(fileIdentityOf(it))) || this.#written.test(text);
  }
}

function escapeName(name: string): string {
  return name.replace(/\W/g, '\\$&');
}
