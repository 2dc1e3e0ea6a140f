import path from 'node:path';
import { error, hasErrors } from '../../shared/diagnostic.js';
import type { Extension } from '../emit/bound-classes.js';
import { isLazyChunkName } from '../emit/lazy-chunks.js';
import type { EmittedFile } from '../emit/outputs.js';
import { Code } from '../../processors/api/code.js';
import { describeValue } from '../../processors/api/plain-data.js';
import { Reference } from '../../processors/api/reference.js';
import type { EmitContext, Processor } from '../../processors/api/types.js';
import { isOutputName } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { CallLog, synchronous } from './call-log.js';
import { copyResult } from './copy-result.js';
import { Linker } from './linker.js';
import type { FileReading, Reading } from './reader.js';

/** Calls each processor's `emit`, and collects what they make. */
export class Emitter {
  readonly log: CallLog;
  readonly files: EmittedFile[] = [];
  readonly extensions: Extension[] = [];
  /** What each processor's `read` returned, by its name. */
  readonly found = new Map<string, readonly unknown[]>();
  /** The processors whose `emit` ran to its end. */
  readonly completed = new Set<Processor>();
  readonly #linker: Linker;
  readonly #project: Project;
  readonly #configFile: string;
  readonly #byFile: ReadonlyMap<string, FileReading>;

  constructor(
    project: Project,
    configFile: string,
    inline: boolean,
    byFile: ReadonlyMap<string, FileReading>,
  ) {
    this.log = new CallLog(project.files);
    this.#linker = new Linker(project, configFile, inline, this.log.diagnostics);
    this.#project = project;
    this.#configFile = configFile;
    this.#byFile = byFile;
  }

  emit(processor: Processor): void {
    const isOwn = (reading: Reading): boolean => reading.processor === processor;
    const files = [...this.#byFile.values()].filter(({ readings }) => readings.some(isOwn));
    const found = files
      .flatMap(({ readings }) => readings.filter(isOwn).map((reading) => reading.found))
      .filter((result) => result !== undefined);
    this.found.set(processor.name, copyResult(found) as unknown[]);
    // With some results missing, `emit` would report errors that only follow from the first.
    if (files.some(({ log }) => hasErrors(log.diagnostics))) return;

    const context: EmitContext = {
      ...this.log.contextFor(processor, this.#project.config.folder),
      file: (name, content) => this.#addFile(processor.name, name, content),
      extend: (type, extension) => this.#extend(processor, type, extension),
    };
    this.log.run(processor, 'emit', this.#configFile, () => {
      synchronous(processor.emit(copyResult(found) as unknown[], context));
      this.completed.add(processor);
    });
  }

  #addFile(processor: string, given: string, content: Code): void {
    if (typeof given !== 'string' || !(content instanceof Code)) {
      throw new TypeError('file takes a name and code`…`');
    }
    const name = given.replace(/^\.\//, '');
    const problem = this.#problemWithName(name);
    if (!problem) {
      this.files.push({
        processor,
        name,
        content: this.#linker.linkFile(processor, name, content),
      });
      return;
    }
    const message = `the processor "${processor}" writes ${JSON.stringify(given)}, ${problem}`;
    this.log.diagnostics.push(error('processor-output', this.#configFile, message));
  }

  #problemWithName(name: string): string | undefined {
    const binder = path.posix.basename(this.#project.out);
    if (/[/\\:]/.test(name)) return `but its files go beside ${binder}; give a name with no folder`;
    if (!isOutputName(name) || /^\.|[<>"|?*#\p{Cc}]/u.test(name)) {
      return 'which cannot be the name of a generated module; use one such as "a.generated.ts"';
    }
    // Some file systems take no notice of case.
    const isSame = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
    if (isSame(binder) || isLazyChunkName(name)) {
      return "which is a name of the generator's own; choose another";
    }
    const first = this.files.find((file) => isSame(file.name));
    return first && `which "${first.processor}" has written already; choose another name`;
  }

  #extend(
    processor: Processor,
    type: Reference,
    given: Parameters<EmitContext['extend']>[1],
  ): void {
    if (!(type instanceof Reference)) {
      throw new TypeError(`extend takes a reference to a class, not ${describeValue(type)}`);
    }
    const { members = [], bind } = Object(given) as Partial<typeof given>;
    const isNames = Array.isArray(members) && members.every((each) => typeof each === 'string');
    if (!isNames || !(bind instanceof Code)) {
      throw new TypeError(
        'extend takes { bind: code`…` }, and may take members, an array of names',
      );
    }
    const { location, body, key } = type.referent;
    const isDecorated = this.#byFile
      .get(location.file)
      ?.readings.some((it) => it.processor === processor && body && it.classBody === body.start);
    if (!isDecorated) {
      throw new Error(`it extends ${type.name}, which is not a class with one of its decorators`);
    }
    const { name } = processor;
    if (this.extensions.some((each) => each.name === name && each.type.referent.key === key)) {
      throw new Error(`it extends ${type.name} twice; give all of a class's code in one call`);
    }
    const linked = this.#linker.linkExtension(name, type, bind);
    this.extensions.push({ name, type, members: [...members], bind: linked });
  }
}
