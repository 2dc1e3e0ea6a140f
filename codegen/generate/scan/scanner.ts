import type { Diagnostic } from '../../shared/diagnostic.js';
import type { SubscriberClass, SubscriberModule } from '../../shared/model.js';
import { isDeclarationFile } from '../../project/paths.js';
import type { Project } from '../../project/project.js';
import { allUnfiltered } from '../check/unfiltered.js';
import { readClasses } from './class-reader.js';
import { Constants } from '../../syntax/constants.js';
import { DeclaredTags } from './declared-tags.js';
import { PackageEntries } from './package-entries.js';
import type { ScanTools } from './handler-reader.js';
import { HeirReader } from './heir-reader.js';
import type { ImportTracer } from './import-tracer.js';
import { Planner, type Plan } from './plan.js';
import { References } from '../../syntax/references.js';
import { garbledTextIn, syntaxErrorIn } from '../../syntax/source-problems.js';

export interface Scanned {
  /** Has no classes if none of the file's decorators is ours. */
  readonly module: SubscriberModule;
  /** Its part of the model's `heirs`, whether the output can reach them or not. */
  readonly heirs: readonly SubscriberClass[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Resolves without Node's types too, but to the DOM's `number`. */
const TIMER_TYPE = /typeof (?:globalThis\.)?set(?:Timeout|Interval)>/;

const GARBLED = ['a file behind that type is not valid UTF-8', 'save it as UTF-8'] as const;

/** Scans modules, and keeps each result until a file that it relies on changes. */
export class Scanner {
  readonly #project: Project;
  readonly #results = new Map<string, Scanned>();
  readonly #changed = new Set<string>();
  #layoutChanged = false;
  /** Missing after a change. */
  #planner: Planner | undefined;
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
    this.#planner = undefined;
  }

  layoutChanged(): void {
    this.#layoutChanged = true;
    this.#planner = undefined;
  }

  /** The results for those of `fileNames` that have decorators or subclasses. */
  scan(fileNames: readonly string[]): Scanned[] {
    const candidates = fileNames.filter((file) => this.#isCandidate(file));
    if (!this.#planner) {
      const planner = new Planner(this.#project);
      this.#dropOutdated(planner);
      this.#planner = planner;
    }
    const planner = this.#planner;
    const plans = candidates
      .filter((file) => !this.#results.has(file))
      .map((file) => planner.plan(file));
    if (plans.length) {
      this.#scanAll(plans, planner);
      this.#noteBrokenImports(planner.tracer);
    }
    return candidates.map((file) => this.#results.get(file)!);
  }

  #isCandidate(file: string): boolean {
    const preview = isDeclarationFile(file) ? undefined : this.#project.files.preview(file);
    return !!preview && (preview.mayHaveDecorators || preview.mayHaveSubclasses);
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

  #dropOutdated(planner: Planner): void {
    const { tracer, ambient } = planner;
    const isChanged = (file: string): boolean => this.#changed.has(file);
    const shared = [
      ...tracer.filesOf(ambient.tagDeclarations.map((each) => tracer.ofAmbient(each))),
    ];
    const fingerprint = `${ambient.fingerprint}${shared.join()}`;
    const isAmbientSame = fingerprint === this.#fingerprint && !shared.some(isChanged);
    const leadsElsewhere = ({ file, dependencies }: SubscriberModule): boolean =>
      !this.#isCandidate(file) || planner.plan(file).dependencies.join() !== dependencies.join();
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

  #scanAll(plans: readonly Plan[], planner: Planner): void {
    const { files } = this.#project;
    const { tracer, ambient } = planner;
    const needsChecker = (plan: Plan): boolean => plan.mayBeSubscriber || !!plan.subclasses.length;
    for (const { file, dependencies } of plans.filter((plan) => !needsChecker(plan))) {
      const module = { file, classes: [], dependencies };
      this.#results.set(file, { module, heirs: [], diagnostics: [] });
    }
    let pending = plans.filter(needsChecker);
    // Packages of global types are large and seldom needed, so the first try goes without them.
    for (const types of [[], undefined]) {
      if (!pending.length) return;
      const roots = pending.flatMap(({ file, dependencies }) => [file, ...dependencies]);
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
        const { file, dependencies } = plan;
        const ownAmong = (others: readonly string[]): string[] => [
          file,
          ...others.filter((each) => !files.isInstalled(each)),
        ];
        const own = plan.mayBeSubscriber ? ownAmong(plan.behindDecorators) : [];
        const syntaxErrors = own.flatMap((file) => syntaxErrorIn(files, program, file));
        const { classes, diagnostics, isIncomplete } = syntaxErrors.length
          ? { classes: [], diagnostics: syntaxErrors, isIncomplete: false }
          : readClasses(plan.decorators, tools, entries.of(own, plan.behindDecorators));
        const garbled = garbledTextIn(classes, own, files);

        const involved = ownAmong(plan.subclasses.length ? dependencies : plan.behindDecorators);
        const reader = new HeirReader(tools, entries.of(involved, dependencies), (library) =>
          planner.methodsIn(library),
        );
        const heirs = plan.subclasses.flatMap((node) => reader.read(node) ?? []);
        const isGarbled = (heir: SubscriberClass): boolean =>
          garbledTextIn([heir], involved, files).length > 0;
        this.#results.set(file, {
          module: { file, classes, dependencies },
          heirs: heirs.filter((heir) => !isGarbled(heir)),
          diagnostics: [
            ...diagnostics,
            ...garbled,
            ...reader.diagnostics,
            ...heirs.filter(isGarbled).map((heir) => allUnfiltered(heir, ...GARBLED)),
          ],
        });
        const hasTimer = involved.some((each) => TIMER_TYPE.test(files.read(each)?.text ?? ''));
        return isIncomplete || reader.metUnresolved || hasTimer;
      });
    }
  }
}
