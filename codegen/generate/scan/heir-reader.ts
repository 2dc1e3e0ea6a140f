import { isDeepStrictEqual } from 'node:util';
import type { Diagnostic } from '../../shared/diagnostic.js';
import { kindOf } from '../../shared/handler-kinds/index.js';
import type { Handler, SubscriberClass, Test } from '../../shared/model.js';
import { isStackOverflow, tooComplex } from '../../project/limits.js';
import { parametersOf } from '../../project/parse.js';
import { ts } from '../../project/typescript.js';
import { Filters, isUnresolved } from '../../syntax/filter.js';
import { ancestorsOf, baseOf, instanceTypeOf, isMixin } from '../../syntax/lineage.js';
import { unfiltered } from '../check/unfiltered.js';
import { describeClass, isWrapped } from './class-reader.js';
import { isPlainlyCallable } from './event-parameter.js';
import { accessOf, HandlerReader, isSignatureVisible, type ScanTools } from './handler-reader.js';

/** What a method takes in one class. */
interface Taken {
  /** One for each overload. */
  readonly types: readonly ts.Type[];
  readonly filter: readonly Test[] | undefined;
}

/** The names of the receivers in a declaration file. */
type LibraryReceivers = (file: string) => readonly string[];

/**
 * Finds the receivers whose parameter has another type in a subclass, by a type argument or an
 * override. The subclass gets their bindings again, with its own filter.
 */
export class HeirReader {
  readonly diagnostics: Diagnostic[] = [];
  /** Whether some type could not be resolved. */
  metUnresolved = false;
  readonly #tools: ScanTools;
  readonly #entries: ReadonlyMap<string, string>;
  readonly #libraryReceivers: LibraryReceivers;
  /** Its diagnostics are left to the base's own module. */
  readonly #reader: HandlerReader;

  constructor(tools: ScanTools, entries: ReadonlyMap<string, string>, libraries: LibraryReceivers) {
    this.#tools = tools;
    this.#entries = entries;
    this.#libraryReceivers = libraries;
    this.#reader = new HandlerReader(tools, entries);
  }

  /** The class with only those handlers; nothing if it has none. */
  read(node: ts.ClassLikeDeclaration): SubscriberClass | undefined {
    try {
      return this.#read(node);
    } catch (cause) {
      if (!isStackOverflow(cause)) throw cause;
      const problem =
        'the types that this class gives its base are nested too deep for the compiler';
      throw tooComplex(baseOf(node)!, `${problem}; write them out`);
    }
  }

  #read(node: ts.ClassLikeDeclaration): SubscriberClass | undefined {
    const { checker } = this.#tools;
    // A mixin does not know its base, and its subclasses do.
    if (isMixin(checker, node)) return undefined;
    const subscriber = describeClass(node, [], this.#tools, this.#entries);
    if (isAbstract(node) && !subscriber.exported) return undefined;
    const lineage = [node, ...ancestorsOf(checker, node)];
    const handlers = [...this.#decoratedMethodsOf(lineage)].flatMap(([name, method]) => {
      const heirs = lineage.slice(0, lineage.indexOf(method.parent as ts.ClassLikeDeclaration) + 1);
      return method.parent === node ? [] : this.#retype(subscriber, name, method, heirs);
    });
    return handlers.length ? { ...subscriber, handlers } : undefined;
  }

  /** A decorated override replaces its base's handlers. */
  #decoratedMethodsOf(
    lineage: readonly ts.ClassLikeDeclaration[],
  ): Map<string, ts.MethodDeclaration> {
    const methods = new Map<string, ts.MethodDeclaration>();
    for (const owner of [...lineage].reverse()) {
      const { fileName, isDeclarationFile } = owner.getSourceFile();
      for (const method of owner.members.filter(ts.isMethodDeclaration)) {
        const name = this.#tools.constants.keyOf(method.name);
        if (name === undefined || isStatic(method)) continue;
        const isDecorated = isDeclarationFile
          ? this.#libraryReceivers(fileName).includes(name)
          : ts.getDecorators(method)?.some((it) => this.#reader.decoratorsBehind(it).length);
        if (isDecorated) methods.set(name, method);
      }
    }
    return methods;
  }

  /** `lineage` goes from the subclass to the class of `method`. */
  #retype(
    subscriber: SubscriberClass,
    name: string,
    method: ts.MethodDeclaration,
    lineage: readonly ts.ClassLikeDeclaration[],
  ): Handler[] {
    const node = lineage[0]!;
    const override = this.#memberOf(node, name);
    // A #private method overrides nothing, whatever its name.
    if (override && ts.isPrivateIdentifier(method.name)) return [];
    const scope = override ?? baseOf(node)!.parent;
    const inherited = this.#handlersOf(method, scope);
    const isCompiled = method.getSourceFile().isDeclarationFile;
    if (!isCompiled && !inherited.some(isFiltered)) return [];

    const warn = (cause: string, mend: string): [] => {
      this.diagnostics.push(unfiltered(subscriber, name, cause, mend));
      return [];
    };
    const takenFrom = (at: number): Taken => this.#takenBy(lineage.slice(at), name, scope);
    const ownTypes = this.#parameterTypesOf(instanceTypeOf(this.#tools.checker, node), name);
    const isUnknown = (type: ts.Type): boolean => isUnresolved(this.#tools.checker, type);
    if (ownTypes.some(isUnknown) && (override ?? baseOf(node)!.typeArguments)) {
      this.metUnresolved = true;
      return warn('that type cannot be resolved', 'check its import');
    }
    const taken = takenFrom(0);
    // Without one, the last: the class that has the decorators.
    const nearest = lineage.findIndex((it, at) => at > 0 && this.#mayHaveBindings(it));
    if (isDeepStrictEqual(taken.filter, takenFrom(nearest).filter)) return [];
    if (isCompiled) {
      return warn('its base is compiled', `override ${name}, and repeat the base's @Receive on it`);
    }
    if (ts.isPrivateIdentifier(method.name)) {
      return warn('a subclass cannot call it', 'make it "private" without the #');
    }

    const { checker } = this.#tools;
    const baseTypes = takenFrom(-1).types;
    const isWider = !taken.types.every((type) =>
      baseTypes.some((base) =>
        checker.isTypeAssignableTo(
          checker.getBaseConstraintOfType(type) ?? type,
          checker.getBaseConstraintOfType(base) ?? base,
        ),
      ),
    );
    const typeName = taken.types.map((type) => checker.typeToString(type)).join(' | ');
    const called = lineage.map((it) => this.#memberOf(it, name)).find((it) => !!it)!;
    const written = override && ts.isMethodDeclaration(override) && parametersOf(override)[0]?.type;
    // All of them, since a class's bindings of a method replace its base's.
    return inherited.map((handler) => ({
      ...handler,
      ...(called !== method && this.#callOf(called, handler)),
      inherited: isFiltered(handler) ? { typeName, isWider } : {},
      payload: !isFiltered(handler)
        ? handler.payload
        : {
            filter: taken.filter,
            isTyped: handler.payload.isTyped && !!taken.filter,
            name: /^\w+$/.test(typeName) ? typeName : undefined,
            type: written ? this.#tools.references.textOf(written, this.#entries) : undefined,
          },
    }));
  }

  /** None if one of them has an error, which stops the build anyway. */
  #handlersOf(method: ts.MethodDeclaration, scope: ts.Node): Handler[] {
    const reader = this.#reader;
    const handlers = (ts.getDecorators(method) ?? [])
      .flatMap((node) => reader.decoratorsBehind(node))
      .map((decorator) => reader.read(decorator, isWrapped(reader, method), scope));
    return handlers.every((handler) => !!handler) ? handlers : [];
  }

  /** An ancestor that is not exported may be left without, so its subclasses do not count on it. */
  #mayHaveBindings(node: ts.ClassLikeDeclaration): boolean {
    const { checker, references } = this.#tools;
    if (node.getSourceFile().isDeclarationFile) return true;
    const exported = references.exportOf(references.symbolOfClass(node), this.#entries);
    return !!exported && !isMixin(checker, node);
  }

  /** An override with no parameter, or with `any`, says nothing, and so its base decides. */
  #takenBy(lineage: readonly ts.ClassLikeDeclaration[], name: string, scope: ts.Node): Taken {
    const { checker } = this.#tools;
    const filters = new Filters(checker, (symbol) => this.#reader.classToTest(symbol, scope));
    const views = lineage.flatMap((node) => {
      const own = instanceTypeOf(checker, node);
      return node === lineage.at(-1) ? [own] : [own, ...(own.getBaseTypes() ?? [])];
    });
    let taken: Taken = { types: [], filter: undefined };
    for (const view of views) {
      const types = this.#parameterTypesOf(view, name);
      taken = { types, filter: types.length ? filters.of(...types) : undefined };
      if (taken.filter || types.some(({ flags }) => flags & ts.TypeFlags.Unknown)) break;
    }
    this.metUnresolved ||= filters.metUnresolved;
    return taken;
  }

  #parameterTypesOf(instance: ts.Type, name: string): ts.Type[] {
    const { checker } = this.#tools;
    // In a mixin's intersection, the first part overrides the others.
    const member = (instance.isIntersection() ? instance.types : [instance])
      .flatMap((part) => part.getProperties())
      .find((each) => each.name === name);
    const type = member && checker.getNonNullableType(checker.getTypeOfSymbol(member));
    return (type?.getCallSignatures() ?? []).flatMap(({ parameters: [first] }) => {
      const declaration = first?.valueDeclaration;
      if (!declaration || !ts.isParameter(declaration) || declaration.dotDotDotToken) return [];
      const written = checker.getTypeOfSymbol(first);
      return declaration.initializer
        ? checker.getNullableType(written, ts.TypeFlags.Undefined)
        : written;
    });
  }

  #memberOf({ members }: ts.ClassLikeDeclaration, name: string): ts.ClassElement | undefined {
    // The last is the one with the body, after any overloads.
    return members.findLast(
      (it) => it.name && !isStatic(it) && this.#tools.constants.keyOf(it.name) === name,
    );
  }

  /** An override gets all that its base gets, and may add the event. */
  #callOf(override: ts.ClassElement, { parameterCount }: Handler): Partial<Handler> {
    if (!ts.isMethodDeclaration(override)) {
      return { access: 'protected', parameterCount: 2, isSignatureVisible: false, needsCast: true };
    }
    const parameters = parametersOf(override);
    const hasRest = parameters.some(({ dotDotDotToken }) => dotDotDotToken);
    const count = hasRest ? 2 : Math.min(2, Math.max(parameterCount, parameters.length));
    const isVisible = isSignatureVisible(this.#tools.checker, override);
    return {
      access: accessOf(override),
      parameterCount: count,
      isSignatureVisible: isVisible,
      needsCast:
        hasRest || count !== parameters.length || !isVisible || !isPlainlyCallable(override),
    };
  }
}

function isFiltered(handler: Handler): boolean {
  return kindOf(handler).filters && handler.options.filter !== false;
}

function isAbstract(node: ts.ClassLikeDeclaration): boolean {
  return !!(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract);
}

function isStatic(member: ts.ClassElement): boolean {
  return !!(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static);
}
