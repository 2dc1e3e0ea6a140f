import path from 'node:path';
import type { Export, Model } from '../../shared/model.js';
import type { Splice } from '../../processors/api/code.js';
import { packageOf } from '../../project/packages.js';
import { relativePath } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { boundClassesOf, type BoundClass, type Extension } from './bound-classes.js';
import { emitGeneratedFile } from './generated-file.js';
import { headerOf } from './header.js';
import { emitLazyChunk, planChunks } from './lazy-chunks.js';
import { LazyModules } from './lazy-modules.js';
import { ModuleWriter, type WriterOptions } from './module-writer.js';
import { wordsIn, type LinkedCode } from './print-code.js';
import { importStyleOf } from './specifiers.js';

/** What processors have emitted. */
export interface Emitted {
  readonly files: readonly EmittedFile[];
  readonly extensions: readonly Extension[];
}

export interface EmittedFile {
  readonly processor: string;
  /** A name with no folder. */
  readonly name: string;
  readonly content: LinkedCode;
}

/** The text of every generated file, by path. The main one comes last, since it lists the others. */
export function emitOutputs(
  project: Project,
  model: Model,
  { files, extensions }: Emitted,
  inline: boolean,
): Map<string, string> {
  const folder = path.posix.dirname(project.out);
  const subscribers = [...model.modules.flatMap((module) => module.classes), ...model.heirs];
  const bound = inline ? [] : boundClassesOf(subscribers, extensions);
  const imports = [
    ...files.flatMap(({ content }) => [...content.imports]),
    ...(inline ? [] : extensions.flatMap(({ bind }) => [...bind.imports])),
  ];
  const lazies = imports.filter(([{ kind }]) => kind === 'lazy');
  const { chunks, chunkExportOf } = planChunks(
    folder,
    lazies,
    boundBehind(project, bound, imports),
  );
  const style = { ...importStyleOf(project), chunkExportOf };

  const outputs = new Map<string, string>();
  for (const file of files) outputs.set(`${folder}/${file.name}`, emitProcessorFile(file, style));
  for (const chunk of chunks) outputs.set(chunk.file, emitLazyChunk(chunk, style));

  const deferred = new Set(chunks.flatMap((chunk) => chunk.bound));
  const central = bound.filter((each) => !deferred.has(each));
  const companions = [...outputs.keys()].map((file) => path.posix.basename(file)).sort();
  const { declaration, composite } = project.config.options;
  const isLibrary = !!(declaration ?? composite);
  const options = { ...style, key: keyOf(project), inline, isLibrary, companions };
  return outputs.set(project.out, emitGeneratedFile(subscribers, central, options));
}

/** Gives the classes whose bindings load with some lazy files, and not before. */
function boundBehind(
  project: Project,
  bound: readonly BoundClass[],
  imports: readonly (readonly [Splice, Export])[],
): (files: readonly string[]) => BoundClass[] {
  const filesOf = (kind: Splice['kind'], among = imports): string[] =>
    among.filter(([splice]) => splice.kind === kind).map(([, { file }]) => file);
  const lazy = filesOf('lazy');
  if (!lazy.length || !bound.length) return () => [];
  // An extension that names its own class goes wherever the class does.
  const ofOwnModule = new Set(
    bound.flatMap(({ location, extensions }) =>
      extensions.flatMap(({ bind }) =>
        [...bind.imports].filter(([, { file }]) => file === location.file).map(([it]) => it),
      ),
    ),
  );
  const others = imports.filter(([splice]) => !ofOwnModule.has(splice));
  const modules = new LazyModules(project, lazy, filesOf('value', others));
  return (files) => {
    const behind = modules.behind(files);
    return bound.filter(({ location }) => behind.has(location.file));
  };
}

function emitProcessorFile({ content }: EmittedFile, options: WriterOptions): string {
  const writer = new ModuleWriter(options, wordsIn(content.code));
  const body = writer.printCode(content).trim();
  const parts = [headerOf().join('\n'), writer.scope.printImports().join('\n'), body];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

/** The package's name and the output's path in it: the same on every machine, and unique. */
function keyOf({ out, config }: Project): string {
  const owner = packageOf(path.posix.dirname(out));
  const within = relativePath(owner?.folder ?? config.folder, out).replace(/\.ts$/, '');
  return owner ? `${owner.name}/${within}` : within;
}
