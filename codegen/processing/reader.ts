import path from 'node:path';
import { Node, type Project as TsMorph } from 'ts-morph';
import { append } from '../append.js';
import { diagnosticOf, error, type Diagnostic } from '../diagnostic.js';
import type { Span } from '../model.js';
import { describeValue } from '../processor/plain-data.js';
import type { DecoratorSpec, Processor, Use } from '../processor/types.js';
import { locationOf } from '../project/location.js';
import type { Project } from '../project/project.js';
import { ts } from '../project/typescript.js';
import { Constants } from '../scan/constants.js';
import { calleeOf } from '../scan/decorators.js';
import { References } from '../scan/references.js';
import { garbledLiteralsIn, syntaxErrorIn } from '../scan/source-problems.js';
import { resolveAlias } from '../scan/symbols.js';
import { Arguments } from './arguments.js';
import { Calls, synchronous } from './calls.js';
import { copyResult } from './copy-result.js';
import type { Declared } from './declared.js';
import { ReferenceMaker } from './reference-maker.js';
import { identityOf, meaningsOf, sitesIn, wrapCall, type Site } from './uses.js';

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
  readonly calls: Calls;
}

/** Finds the uses in files of one state of a project, and calls `read` for each. */
export class Reader {
  /** The decorators that their modules do not export. */
  readonly missing: Declared[] = [];
  readonly #project: Project;
  readonly #morph: TsMorph;
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #constants: Constants;
  readonly #references: References;
  readonly #declared: readonly Declared[];
  readonly #byIdentity = new Map<string, Declared[]>();

  constructor(project: Project, morph: TsMorph, declared: readonly Declared[]) {
    this.#project = project;
    this.#morph = morph;
    this.#program = morph.getProgram().compilerObject;
    this.#checker = this.#program.getTypeChecker();
    this.#constants = new Constants(this.#checker);
    this.#references = new References(project, this.#program);
    this.#declared = declared;
    for (const each of declared) {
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
    const calls = new Calls(files);
    const readings: Reading[] = [];
    calls.diagnostics.push(...syntaxErrorIn(files, this.#program, fileName));
    if (calls.diagnostics.length) return { readings, calls };

    const references = new ReferenceMaker(this.#checker, this.#references, config.folder, entries);
    const file = this.#morph.getSourceFileOrThrow(fileName);
    const parsed = file.compilerNode;
    for (const site of sitesIn(file, functionNames)) {
      const meanings = meaningsOf(this.#checker, site.expression);
      if (!meanings.length) calls.diagnostics.push(...this.#checkResolved(site));
      for (const { identity, call } of meanings) {
        for (const declared of this.#byIdentity.get(identity) ?? []) {
          if (!ts.isDecorator(site.at.compilerNode) && !declared.spec.on.includes('variable')) {
            continue;
          }
          const reading = describeSite(site, declared);
          const found = this.#readUse(site, call, declared, references, calls);
          readings.push({ ...reading, found });
          // The nodes that are left no longer belong to the program.
          if (file.compilerNode !== parsed) return { readings, calls };
        }
      }
    }
    return { readings, calls };
  }

  #readUse(
    { at, node, place }: Site,
    call: ts.CallExpression | undefined,
    { processor, spec }: Declared,
    references: ReferenceMaker,
    calls: Calls,
  ): unknown {
    const location = locationOf(at.compilerNode);
    if (!place || !spec.on.includes(place)) {
      calls.diagnostics.push(error('misplaced-decorator', location, placeMessageOf(spec)));
      return undefined;
    }
    let args: Use['args'];
    try {
      args = new Arguments(this.#checker, this.#constants, references).of(call);
    } catch (cause) {
      calls.diagnostics.push(diagnosticOf(cause));
      return undefined;
    }
    calls.diagnostics.push(...this.#garbledTextIn(args));

    const use = { decorator: spec.name, node, args, call: call && wrapCall(call, at) } as Use;
    const file = at.getSourceFile();
    const parsed = file.compilerNode;
    return calls.run(processor, 'read', location, () => {
      const found = processor.read(use, {
        ...calls.contextFor(processor, path.posix.dirname(location.file)),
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

  /** A use must never go unread just because its import is broken. */
  #checkResolved({ at: { compilerNode: at } }: Site): Diagnostic[] {
    const callee = ts.isDecorator(at) ? calleeOf(at) : (at as ts.CallExpression).expression;
    const name = callee.getText().split('.').at(-1);
    const declared = this.#declared.find(({ spec }) => spec.name === name);
    const isUntyped = (): boolean =>
      !!(this.#checker.getTypeAtLocation(callee).flags & ts.TypeFlags.Any);
    if (!declared || !isUntyped()) return [];
    const message = `${callee.getText()} cannot be resolved; import it from '${declared.spec.from}', or mend its import`;
    return [error('unresolved-decorator', locationOf(at), message)];
  }

  #symbolOf({ module, spec }: Declared): ts.Symbol | undefined {
    const file = module === undefined ? undefined : this.#program.getSourceFile(module);
    const moduleSymbol = file && this.#checker.getSymbolAtLocation(file);
    const exported =
      moduleSymbol &&
      this.#checker.getExportsOfModule(moduleSymbol).find(({ name }) => name === spec.name);
    return exported && resolveAlias(this.#checker, exported);
  }
}

function describeSite({ at, node }: Site, { processor, spec }: Declared): Omit<Reading, 'found'> {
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
