import type { Diagnostic } from '../../shared/diagnostic.js';
import type { SubscriberModule } from '../../shared/model.js';
import { isDeclarationFile } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { Ambient } from './ambient.js';
import { readClasses } from './class-reader.js';
import { Constants } from '../../syntax/constants.js';
import { DeclaredTags } from './declared-tags.js';
import { PackageEntries } from './package-entries.js';
import type { ScanTools } from './handler-reader.js';
import { ImportTracer } from './import-tracer.js';
import { planScan, type Plan } from './plan.js';
import { References } from '../../syntax/references.js';
import { garbledTextIn, syntaxErrorIn } from '../../syntax/source-problems.js';

export interface Scanned {
  /** Has no classes if none of the file's decorators is ours. */
  readonly module: SubscriberModule;
  readonly diagnostics: readonly Diagnostic[];
}

/** Resolves without Node's types too, but to the DOM's `number`. */
const TIMER_TYPE = /typeof (?:globalThis\.)?set(?:Timeout|Interval)>/;

/** Scans modules, and keeps each result until a file that it relies on changes. */
export class Scanner {
  readonly #project: Project;
  readonly #results = new Map<string, Scanned>();
  readonly #changed = new Set<string>();
  #layoutChanged = false;
  /** The files behind the tags that are declared by hand, on which any module may rely. */
  #shared: readonly string[] = [];
  #fingerprint = '';
  readonly #awaited = new Set<string>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** Every file that some result relies on. */
  get dependencies(): Set<string> {
    const modules = [...this.#results.values()].map(({ module }) => module);
    return new Set([...this.#shared, ...modules.flatMap((it) => it.dependencies)]);
  }

  /** Files that would have mended an import, had they been there. Some may have come since. */
  get awaited(): ReadonlySet<string> {
    return this.#awaited;
  }

  fileChanged(file: string): void {
    this.#changed.add(file);
  }

  layoutChanged(): void {
    this.#layoutChanged = true;
  }

  /** The results for those of `fileNames` that have decorators. */
  scan(fileNames: readonly string[]): Scanned[] {
    const { files } = this.#project;
    const candidates = fileNames.filter(
      (file) => !isDeclarationFile(file) && files.preview(file)?.mayHaveDecorators,
    );
    const isCurrent = !this.#changed.size && !this.#layoutChanged;
    if (!isCurrent || candidates.some((file) => !this.#results.has(file))) {
      const ambient = new Ambient(this.#project);
      const tracer = new ImportTracer(this.#project, ambient);
      this.#dropOutdated(tracer, ambient);
      const plans = candidates
        .filter((file) => !this.#results.has(file))
        .map((file) => planScan(this.#project, tracer, files.parseDeclarations(file)!));
      this.#scanAll(plans, tracer, ambient);
      this.#noteBrokenImports(tracer);
    }
    return candidates.map((file) => this.#results.get(file)!);
  }

  #noteBrokenImports({ followed }: ImportTracer): void {
    const { files } = this.#project;
    for (const [importer, targets] of followed) {
      for (const [specifier, target] of targets) {
        if (target || files.isInstalled(importer)) continue;
        for (const file of files.missedBy(specifier, importer)) this.#awaited.add(file);
      }
    }
  }

  #dropOutdated(tracer: ImportTracer, ambient: Ambient): void {
    const isChanged = (file: string): boolean => this.#changed.has(file);
    const shared = [
      ...tracer.filesOf(ambient.tagDeclarations.map((each) => tracer.ofAmbient(each))),
    ];
    const fingerprint = `${ambient.fingerprint}${shared.join()}`;
    const isAmbientSame = fingerprint === this.#fingerprint && !shared.some(isChanged);
    const leadsElsewhere = ({ file, dependencies }: SubscriberModule): boolean => {
      const parsed = this.#project.files.parseDeclarations(file);
      return (
        !parsed ||
        planScan(this.#project, tracer, parsed).dependencies.join() !== dependencies.join()
      );
    };
    for (const [file, { module }] of this.#results) {
      const isOutdated =
        !isAmbientSame ||
        isChanged(file) ||
        module.dependencies.some(isChanged) ||
        (this.#layoutChanged && leadsElsewhere(module));
      if (isOutdated) this.#results.delete(file);
    }
    this.#shared = shared;
    this.#fingerprint = fingerprint;
    this.#changed.clear();
    this.#layoutChanged = false;
  }

  #scanAll(plans: readonly Plan[], tracer: ImportTracer, ambient: Ambient): void {
    const { files } = this.#project;
    for (const { file, dependencies, mayBeSubscriber } of plans) {
      const module = { file: file.fileName, classes: [], dependencies };
      if (!mayBeSubscriber) this.#results.set(file.fileName, { module, diagnostics: [] });
    }
    let pending = plans.filter((plan) => plan.mayBeSubscriber);
    // Packages of global types are large and seldom needed, so the first try goes without them.
    for (const types of [[], undefined]) {
      if (!pending.length) return;
      const roots = pending.flatMap(({ file, dependencies }) => [file.fileName, ...dependencies]);
      const program = this.#project.createProgram(
        [...new Set([...ambient.files.map(({ fileName }) => fileName), ...this.#shared, ...roots])],
        (literal, from) => tracer.followed.get(from.fileName)?.get(literal.text),
        types,
        (file) => files.parseDeclarations(file),
      );
      const checker = program.getTypeChecker();
      const tools: ScanTools = {
        checker,
        constants: new Constants(checker),
        references: new References(this.#project, program),
        declaredTags: new DeclaredTags(checker, ambient),
      };
      const entries = new PackageEntries(tracer, this.#project.sources);

      pending = pending.filter((plan) => {
        const own = [
          plan.file.fileName,
          ...plan.dependencies.filter((file) => !files.isInstalled(file)),
        ];
        const syntaxErrors = own.flatMap((file) => syntaxErrorIn(files, program, file));
        const { classes, diagnostics, isIncomplete } = syntaxErrors.length
          ? { classes: [], diagnostics: syntaxErrors, isIncomplete: false }
          : readClasses(plan.decorators, tools, entries.of(own, plan.dependencies));
        const module = { file: plan.file.fileName, classes, dependencies: plan.dependencies };
        const garbled = garbledTextIn(classes, own, files);
        this.#results.set(module.file, { module, diagnostics: [...diagnostics, ...garbled] });
        return isIncomplete || own.some((file) => TIMER_TYPE.test(files.read(file)?.text ?? ''));
      });
    }
  }
}
