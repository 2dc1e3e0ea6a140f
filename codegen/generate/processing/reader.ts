import path from 'node:path';
import { Node, type Project as TsMorph } from 'ts-morph';
import { append } from '../../shared/append.js';
import { diagnosticOf, error, type Diagnostic } from '../../shared/diagnostic.js';
import type { Span } from '../../shared/model.js';
import { describeValue } from '../../processors/api/plain-data.js';
import type { DecoratorSpec, Processor, Use } from '../../processors/api/types.js';
import { locationOf } from '../../project/location.js';
import type { Project } from '../../project/project.js';
import { ts } from '../../project/typescript.js';
import { Constants } from '../../syntax/constants.js';
import { calleeOf } from '../../syntax/decorators.js';
import { References } from '../../syntax/references.js';
import { garbledLiteralsIn, syntaxErrorIn } from '../../syntax/source-problems.js';
import { resolveAlias } from '../../syntax/symbols.js';
import { Arguments } from './arguments.js';
import { CallLog, synchronous } from './call-log.js';
import { copyResult } from './copy-result.js';
import type { WantedDecorator } from './wanted.js';
import { ReferenceMaker } from './reference-maker.js';
import { calledBy, identityOf, meaningsOf, sitesIn, wrapCall, type Site } from './sites.js';

/** One use of a processor's decorator, and what `read` made of it. */
export interface Reading {
  readonly processor: Processor;
  readonly found: unknown;
  /** Where the body of the class starts that the decorator is on or in. */
  readonly classBody: number | undefined;
  /** Missing for a call that stands in for a decorator. */
  readonly decorator: (Span & { readonly isErasable: boolean }) | undefined;
}

export interface FileReading {
  readonly readings: readonly Reading[];
  readonly log: CallLog;
}

/** Finds the uses in files of one state of a project, and calls `read` for each. */
export class Reader {
  /** The decorators that their modules do not export. */
  readonly missing: WantedDecorator[] = [];
  readonly #project: Project;
  readonly #morph: TsMorph;
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #constants: Constants;
  readonly #references: References;
  readonly #wanted: readonly WantedDecorator[];
  readonly #byIdentity = new Map<string, WantedDecorator[]>();

  constructor(project: Project, morph: TsMorph, wanted: readonly WantedDecorator[]) {
    this.#project = project;
    this.#morph = morph;
    this.#program = morph.getProgram().compilerObject;
    this.#checker = this.#program.getTypeChecker();
    this.#constants = new Constants(this.#checker);
    this.#references = new References(project, this.#program);
    this.#wanted = wanted;
    for (const each of wanted) {
      const symbol = this.#symbolOf(each);
      if (symbol?.valueDeclaration) append(this.#byIdentity, identityOf(symbol), each);
      else this.missing.push(each);
    }
  }

  /** `functionNames` are those that the `variable` kind of decorator may go by. */
  read(
    fileName: string,
    functionNames: ReadonlySet<string>,
    entries: () => ReadonlyMap<string, string>,
  ): FileReading {
    const { files, config } = this.#project;
    const log = new CallLog(files);
    const readings: Reading[] = [];
    log.diagnostics.push(...syntaxErrorIn(files, this.#program, fileName));
    if (log.diagnostics.length) return { readings, log };

    const references = new ReferenceMaker(this.#checker, this.#references, config.folder, entries);
    const file = this.#morph.getSourceFileOrThrow(fileName);
    const parsed = file.compilerNode;
    for (const site of sitesIn(file, functionNames)) {
      const matches = this.#matchesOf(site);
      if (!matches.length) log.diagnostics.push(...this.#checkUnread(site));
      for (const { wanted, call } of matches) {
        const reading = describeSite(site, wanted);
        readings.push({ ...reading, found: this.#readUse(site, call, wanted, references, log) });
        // The nodes that are left no longer belong to the program.
        if (file.compilerNode !== parsed) return { readings, log };
      }
    }
    return { readings, log };
  }

  #matchesOf(site: Site): { wanted: WantedDecorator; call: ts.CallExpression | undefined }[] {
    return meaningsOf(this.#checker, site.expression).flatMap(({ identity, call }) =>
      (this.#byIdentity.get(identity) ?? [])
        .filter(({ spec }) => Node.isDecorator(site.at) || spec.on.includes('variable'))
        .map((wanted) => ({ wanted, call })),
    );
  }

  #readUse(
    site: Site,
    call: ts.CallExpression | undefined,
    { processor, spec }: WantedDecorator,
    references: ReferenceMaker,
    log: CallLog,
  ): unknown {
    const { at, node, place } = site;
    const location = locationOf(at.compilerNode);
    if (!place || !spec.on.includes(place)) {
      log.diagnostics.push(error('misplaced-decorator', location, placeMessageOf(spec)));
      return undefined;
    }
    let args: Use['args'];
    try {
      args = new Arguments(this.#checker, this.#constants, references).of(call);
    } catch (cause) {
      log.diagnostics.push(diagnosticOf(cause));
      return undefined;
    }
    log.diagnostics.push(...this.#garbledTextIn(args));

    const use = { decorator: spec.name, node, args, call: call && wrapCall(call, site) } as Use;
    const file = at.getSourceFile();
    const parsed = file.compilerNode;
    return log.run(processor, 'read', location, () => {
      const found = processor.read(use, {
        ...log.contextFor(processor, path.posix.dirname(location.file)),
        reference(target) {
          if (Node.isNode(target)) return references.of(target.compilerNode);
          throw new TypeError(`reference takes a node, not ${describeValue(target)}`);
        },
      });
      if (file.compilerNode !== parsed) throw new Error('it changed a node; only read them');
      return copyResult(synchronous(found));
    });
  }

  #garbledTextIn(args: Use['args']): Diagnostic[] {
    const used = JSON.stringify(args);
    if (!used.includes('\uFFFD')) return [];
    const { files, sources } = this.#project;
    const garbled = sources.files.filter((file) => files.read(file)?.isGarbled);
    return garbledLiteralsIn(used, garbled, files);
  }

  /** A use must never go unread in silence, behind a function or a broken import. */
  #checkUnread(site: Site): Diagnostic[] {
    const at = site.at.compilerNode;
    const wrapped = (ts.isDecorator(at) ? calledBy(this.#checker, site) : [])
      .flatMap((identity) => this.#byIdentity.get(identity) ?? [])
      .find(({ spec }) => !spec.on.includes('variable'));
    if (wrapped) {
      const { processor, spec } = wrapped;
      const message = `this decorator calls ${spec.name}, which the processor "${processor.name}" cannot see there; write @${spec.name} itself`;
      return [error('unreadable-wrapper', locationOf(at), message)];
    }

    const callee = ts.isDecorator(at) ? calleeOf(at) : (at as ts.CallExpression).expression;
    const name = callee.getText().split('.').at(-1);
    const wanted = this.#wanted.find(({ spec }) => spec.name === name);
    const isUntyped = (): boolean =>
      !!(this.#checker.getTypeAtLocation(callee).flags & ts.TypeFlags.Any);
    if (!wanted || !isUntyped()) return [];
    const message = `${callee.getText()} cannot be resolved; import it from '${wanted.spec.from}', or mend its import`;
    return [error('unresolved-decorator', locationOf(at), message)];
  }

  #symbolOf({ module, spec }: WantedDecorator): ts.Symbol | undefined {
    const file = module === undefined ? undefined : this.#program.getSourceFile(module);
    const moduleSymbol = file && this.#checker.getSymbolAtLocation(file);
    const exported =
      moduleSymbol &&
      this.#checker.getExportsOfModule(moduleSymbol).find(({ name }) => name === spec.name);
    return exported && resolveAlias(this.#checker, exported);
  }
}

function describeSite(
  { at, node }: Site,
  { processor, spec }: WantedDecorator,
): Omit<Reading, 'found'> {
  const owner = ts.findAncestor(node.compilerNode, ts.isClassLike);
  const span = { start: at.getStart(), end: at.getEnd() };
  return {
    processor,
    classBody: owner && owner.members.pos - 1,
    decorator: Node.isDecorator(at) ? { ...span, isErasable: !!spec.erasable } : undefined,
  };
}

function placeMessageOf({ name, on }: DecoratorSpec): string {
  if (on.every((place) => place === 'variable')) {
    return `${name} is not followed here; write const x = ${name}(…) at the top level of a module`;
  }
  return `@${name} cannot stand here; put it on a ${on.join(' or a ')}`;
}
