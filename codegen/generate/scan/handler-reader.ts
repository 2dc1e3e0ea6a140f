import {
  DiagnosticError,
  error,
  warning,
  type Diagnostic,
  type Location,
} from '../../shared/diagnostic.js';
import { isStackOverflow, tooComplex } from '../../project/limits.js';
import type { ClassReference, Handler, Payload } from '../../shared/model.js';
import { locationOf } from '../../project/location.js';
import { annotationOf, parametersOf } from '../../project/parse.js';
import { ts } from '../../project/typescript.js';
import type { Constants } from '../../syntax/constants.js';
import type { DeclaredTags } from './declared-tags.js';
import type { OurDecorator } from '../../syntax/decorators.js';
import { isPlainlyCallable, takesEvent } from './event-parameter.js';
import { classSymbolOf, Filters, isUnresolved, membersOf } from '../../syntax/filter.js';
import { classesNamedIn, readArguments } from './handler-arguments.js';
import type { References } from '../../syntax/references.js';
import { Wrappers } from './wrappers.js';

/** What the modules of one scan share. */
export interface ScanTools {
  readonly checker: ts.TypeChecker;
  readonly constants: Constants;
  readonly references: References;
  readonly declaredTags: DeclaredTags;
}

/** Reads the handlers of one module, and collects what is wrong with them. */
export class HandlerReader {
  readonly diagnostics: Diagnostic[] = [];
  /** Whether some type could not be resolved. */
  metUnresolved = false;
  readonly #tools: ScanTools;
  readonly #entries: ReadonlyMap<string, string>;
  readonly #wrappers: Wrappers;

  constructor(tools: ScanTools, entries: ReadonlyMap<string, string>) {
    this.#tools = tools;
    this.#entries = entries;
    this.#wrappers = new Wrappers(tools.checker, tools.constants);
  }

  /** Those of ours that `node` stands for, itself or through wrappers. */
  decoratorsBehind(node: ts.Decorator): OurDecorator[] {
    return this.#reporting(node, () => this.#wrappers.decoratorsBehind(node)) ?? [];
  }

  /** `scope` is the part of a class from which its binding has to name other classes. */
  read(
    decorator: OurDecorator,
    wrapped: boolean,
    scope: ts.Node = decorator.node.parent,
  ): Handler | undefined {
    return this.#reporting(decorator.node, () => this.#read(decorator, wrapped, scope));
  }

  /** A class for `instanceof`, unless it has no known form at run time. */
  classToTest(symbol: ts.Symbol, scope: ts.Node): ClassReference | undefined {
    const reference = this.#tools.references.classOf(symbol, scope, this.#entries);
    return existsAtRunTime(symbol, reference) ? reference : undefined;
  }

  /** Keeps a problem with one decorator from hiding those of the others. */
  #reporting<T>(node: ts.Decorator, work: () => T): T | undefined {
    try {
      return work();
    } catch (cause) {
      // The checker is of no use after its stack has overflowed, so this ends the scan.
      if (isStackOverflow(cause)) {
        throw tooComplex(
          node,
          'the types or constants that this handler relies on are nested too deep for the compiler; write them out',
        );
      }
      if (!(cause instanceof DiagnosticError)) throw cause;
      this.diagnostics.push(cause.diagnostic);
      return undefined;
    }
  }

  #read(decorator: OurDecorator, wrapped: boolean, scope: ts.Node): Handler | undefined {
    const { node, handlerKind, call } = decorator;
    const location = locationOf(node);
    const errors: Diagnostic[] = [];
    const report = (code: string, where: Location, message: string): void => {
      errors.push(error(code, where, message));
    };
    const method = this.#methodOf(decorator, report);
    if (!call) {
      const message = `@${handlerKind.decorator} is not called; write @${handlerKind.decorator}(…)`;
      report('decorator-not-called', location, message);
    }
    if (!method || !call) return void this.diagnostics.push(...errors);

    const { declaration, name, parameters } = method;
    const taken = parameters[0] && this.#typeOf(parameters[0]);
    const given = readArguments(
      call,
      decorator,
      this.#tools.checker,
      decorator.constants ?? this.#tools.constants,
      (symbol) => this.#tools.references.classOf(symbol, scope, this.#entries),
    );
    const options = handlerKind.readOptions({
      location,
      arguments: given,
      parameterClasses: () => taken && this.#classesOf(taken, scope),
      report,
    });
    const isVisible = isSignatureVisible(this.#tools.checker, declaration);
    const filters = handlerKind.filters && options.filter !== false;
    const handler: Handler = {
      kind: handlerKind.kind,
      method: name,
      access: accessOf(declaration),
      location,
      decorator: { start: node.getStart(), end: node.end },
      isCombined: !!decorator.isCombined,
      options,
      namedAfter: classesNamedIn(given),
      parameterCount: parameters.length,
      isSignatureVisible: isVisible,
      needsCast: !isVisible || !isPlainlyCallable(declaration),
      wrapped,
      payload: this.#payloadOf(parameters[0], taken, filters),
      resultType:
        declaration.type && this.#tools.references.textOf(declaration.type, this.#entries),
    };
    for (const tag of handlerKind.typedTags(handler)) {
      const how = this.#tools.declaredTags.contradiction(handlerKind, tag, declaration, taken);
      if (how) report('contradicts-declaration', location, `${name} ${how}; change one of them`);
    }
    this.diagnostics.push(...errors);
    return errors.length ? undefined : handler;
  }

  #methodOf(
    { node, handlerKind }: OurDecorator,
    report: (code: string, where: Location, message: string) => void,
  ):
    | { declaration: ts.MethodDeclaration; name: string; parameters: ts.ParameterDeclaration[] }
    | undefined {
    const declaration = node.parent;
    const fail = (code: string, at: ts.Node, message: string): undefined =>
      void report(code, locationOf(at), message);
    const decorator = `@${handlerKind.decorator}`;
    if (
      !ts.isMethodDeclaration(declaration) ||
      !declaration.body ||
      !ts.isClassLike(declaration.parent)
    ) {
      const message = `${decorator} is on ${describe(declaration)}; put it on a method with a body`;
      return fail('not-a-method', node, message);
    }
    const name = this.#tools.constants.keyOf(declaration.name);
    if (name === undefined) {
      const message =
        "the method's name is a symbol or is not known at build time; give it a plain name";
      return fail('unreachable-method', declaration.name, message);
    }
    if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static) {
      const message = `${name} is static, and only instances can be bound; remove "static"`;
      return fail('static-member', node, message);
    }
    const parameters = parametersOf(declaration);
    const extra = parameters.find((each, at) => at > 1 || each.dotDotDotToken);
    if (extra) {
      const what = extra.dotDotDotToken ? 'a rest parameter' : `${parameters.length} parameters`;
      const message = `${name} has ${what}; take nothing, (data) or (data, event)`;
      report('too-many-parameters', locationOf(extra), message);
    } else if (
      parameters[1] &&
      !takesEvent(this.#tools.checker, parameters[1], this.#typeOf(parameters[1]))
    ) {
      const message = `${name} gets the BusEvent as its second argument, which this parameter is not typed or named for; send one object that holds all the data`;
      this.diagnostics.push(warning('not-an-event', locationOf(parameters[1]), message));
    }
    return { declaration, name, parameters };
  }

  #typeOf(parameter: ts.ParameterDeclaration): ts.Type {
    const { checker } = this.#tools;
    const type = parameter.type
      ? checker.getTypeFromTypeNode(parameter.type)
      : checker.getTypeAtLocation(parameter);
    const isOptional = parameter.questionToken ?? parameter.initializer;
    return isOptional ? checker.getNullableType(type, ts.TypeFlags.Undefined) : type;
  }

  #classesOf(type: ts.Type, method: ts.Node): ClassReference[] | undefined {
    const { checker, references } = this.#tools;
    const symbols = membersOf(checker, checker.getNonNullableType(type)).map((it) =>
      classSymbolOf(checker, it),
    );
    if (!symbols.every((symbol) => !!symbol)) return undefined;
    const classes = [...new Set(symbols)].map((it) =>
      references.classOf(it, method, this.#entries),
    );
    const keyOf = ({ name, file, position }: ClassReference): string =>
      `${name} ${file} ${position}`;
    return classes.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  }

  #payloadOf(
    parameter: ts.ParameterDeclaration | undefined,
    type: ts.Type | undefined,
    filters: boolean,
  ): Payload {
    if (!parameter || !type)
      return { filter: undefined, isTyped: false, name: undefined, type: undefined };
    const { checker, references } = this.#tools;
    const written = parameter.type;
    const annotation = annotationOf(parameter);
    if (annotation && isUnresolved(checker, checker.getTypeFromTypeNode(annotation))) {
      const message =
        'the type cannot be resolved, so the method gets every payload; check its import';
      this.diagnostics.push(warning('unresolved-type', locationOf(annotation), message));
    }
    const isOptional = parameter.questionToken ?? parameter.initializer;
    const text = written && references.textOf(written, this.#entries);
    const top = ts.TypeFlags.Any | ts.TypeFlags.Unknown;
    const maker = new Filters(checker, (symbol) => this.classToTest(symbol, parameter.parent));
    const filter = filters ? maker.of(type) : undefined;
    this.metUnresolved ||= maker.metUnresolved;
    return {
      filter,
      isTyped: !membersOf(checker, type).some((member) => member.flags & top),
      name:
        written && ts.isTypeReferenceNode(written) && !type.isTypeParameter()
          ? written.typeName.getText().split('.').pop()
          : undefined,
      type: text && isOptional ? ['(', ...text, ') | undefined'] : text,
    };
  }
}

/** A class that is only declared may be no more than a description of some objects. */
function existsAtRunTime(symbol: ts.Symbol, { exported, naming }: ClassReference): boolean {
  const declaration = symbol.valueDeclaration!;
  if (naming?.kind === 'global') return true;
  if (declaration.getSourceFile().isDeclarationFile) return !!exported;
  return !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
}

export function isSignatureVisible(checker: ts.TypeChecker, method: ts.MethodDeclaration): boolean {
  const isOverloaded = (checker.getSymbolAtLocation(method.name)?.declarations?.length ?? 1) > 1;
  // In `const Shop: Factory = class {…}`, the annotation hides the class's own type.
  const holder = method.parent.parent;
  const isHidden = ts.isVariableDeclaration(holder) && !!holder.type;
  return !isOverloaded && !method.questionToken && !isHidden;
}

export function accessOf(method: ts.MethodDeclaration): Handler['access'] {
  if (ts.isPrivateIdentifier(method.name)) return '#private';
  const flags = ts.getCombinedModifierFlags(method);
  if (flags & ts.ModifierFlags.Private) return 'private';
  return flags & ts.ModifierFlags.Protected ? 'protected' : 'public';
}

function describe(node: ts.Node): string {
  if (ts.isAccessor(node) || ts.isAutoAccessorPropertyDeclaration(node)) return 'an accessor';
  if (ts.isPropertyDeclaration(node)) return 'a field';
  if (ts.isClassLike(node)) return 'a class';
  if (ts.isParameter(node)) return 'a parameter';
  return ts.isMethodDeclaration(node) ? 'a method signature' : 'something that is not a method';
}
