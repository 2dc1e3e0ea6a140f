import type { Literal } from '../../shared/model.js';
import { ts } from '../../project/typescript.js';
import { unwrap } from '../../syntax/symbols.js';
import type { OldApi } from './old-api.js';
import { callOf, enclosingFunction, outermost, propertyOf, resultsOf } from './syntax.js';
import { readTag, type OldTag, type TagRules } from './tags.js';
import type { Workspace } from './workspace.js';

export type OldOptions = Readonly<Record<string, Literal>>;

/** An argument of `OnEvent`, and the call in which it is written, which may be a wrapper's. */
interface Argument {
  readonly call: ts.CallExpression;
  readonly at: number;
  readonly node: ts.Expression | undefined;
}

/** One decorator on one method. */
export interface Listener {
  readonly decorator: ts.Decorator;
  readonly method: ts.MethodDeclaration;
  readonly tag: OldTag;
  readonly options: OldOptions;
  readonly optionsAt: Argument;
}

/** One call of `OnEvent`. In a decorator of the app's own, it stands for many listeners. */
export interface Subscription {
  readonly call: ts.CallExpression;
  /** The tag and the options, if they are in the object of a `SetMetadata` call. */
  readonly metadata: readonly ts.Expression[] | undefined;
  readonly listeners: Listener[];
  /** The wrappers' parameters that pass options on. */
  readonly optionParameters: ts.ParameterDeclaration[];
  /** Why it cannot be ported. */
  problem?: { node: ts.Node; code: string; message: string };
}

/** Ends the search if a wrapper calls itself. */
const MOST_WRAPPERS = 8;

const WRAPPER =
  'the handlers with this decorator will not run, because it cannot be followed at build time; make it a function that only returns Receive(…) or applyDecorators(Receive(…), …)';

export class ListenerReader {
  constructor(
    private readonly workspace: Workspace,
    private readonly rules: TagRules,
  ) {}

  read(old: OldApi): Subscription[] {
    const direct = old.references('OnEvent').flatMap((reference) => {
      const call = callOf(reference);
      return call ? this.#subscriptionOf(call, undefined) : [];
    });
    const byMetadata = old.references('EVENT_LISTENER_METADATA').flatMap(({ parent: call }) => {
      if (!ts.isCallExpression(call) || call.expression.getText() !== 'SetMetadata') return [];
      const value = call.arguments[1] && unwrap(call.arguments[1]);
      if (!value || !ts.isObjectLiteralExpression(value)) return [];
      const [tag, options] = ['event', 'options'].map(
        (key) =>
          propertyOf(value, key) ??
          value.properties
            .filter(ts.isShorthandPropertyAssignment)
            .find(({ name }) => name.text === key)?.name,
      );
      return tag ? this.#subscriptionOf(call, options ? [tag, options] : [tag]) : [];
    });
    return [...direct, ...byMetadata];
  }

  #subscriptionOf(call: ts.CallExpression, metadata: ts.Expression[] | undefined): Subscription {
    const subscription: Subscription = { call, metadata, listeners: [], optionParameters: [] };
    const given = metadata ?? call.arguments;
    this.#follow(
      call,
      { call, at: 0, node: given[0] },
      { call, at: 1, node: given[1] },
      subscription,
      0,
    );
    return subscription;
  }

  /** Follows an expression whose value is the decorator, outwards to the methods that have it. */
  #follow(
    value: ts.Node,
    tag: Argument,
    options: Argument,
    found: Subscription,
    depth: number,
  ): void {
    const outer = outermost(value);
    const { parent } = outer;
    if (ts.isDecorator(parent)) return this.#addListener(parent, tag, options, found);
    if (ts.isCallExpression(parent) && parent.expression.getText() === 'applyDecorators') {
      return this.#follow(parent, tag, options, found, depth);
    }
    if (ts.isVariableDeclaration(parent) && !enclosingFunction(parent) && depth < MOST_WRAPPERS) {
      for (const use of this.workspace.referencesTo(parent))
        this.#follow(use, tag, options, found, depth + 1);
      return;
    }
    const wrapper = enclosingFunction(outer);
    const holder = wrapper && (wrapper.name ? wrapper : outermost(wrapper).parent);
    const isNamed = holder && (holder === wrapper || ts.isVariableDeclaration(holder));
    if (!wrapper || !isNamed || !onlyReturns(wrapper, outer) || depth >= MOST_WRAPPERS) {
      found.problem ??= { node: value, code: 'own-decorator', message: WRAPPER };
      return;
    }
    const [tagParameter, optionParameter] = [tag, options].map(({ node }) =>
      wrapper.parameters.find(
        (each) => node && each === this.workspace.declarationOf(unwrap(node)),
      ),
    );
    if (optionParameter) found.optionParameters.push(optionParameter);
    for (const use of this.workspace.referencesTo(holder as ts.NamedDeclaration)) {
      const call = callOf(use);
      if (!call) continue;
      const pass = (given: Argument, parameter: ts.ParameterDeclaration | undefined): Argument => {
        if (!parameter) return given;
        const at = wrapper.parameters.indexOf(parameter);
        return { call, at, node: call.arguments[at] ?? parameter.initializer };
      };
      this.#follow(call, pass(tag, tagParameter), pass(options, optionParameter), found, depth + 1);
    }
  }

  #addListener(
    decorator: ts.Decorator,
    tagAt: Argument,
    optionsAt: Argument,
    found: Subscription,
  ): void {
    const refuse = (node: ts.Node, code: string, message: string): void => {
      found.problem ??= { node, code, message };
    };
    const method = decorator.parent;
    if (
      !ts.isMethodDeclaration(method) ||
      ts.getCombinedModifierFlags(method) & ts.ModifierFlags.Static
    ) {
      return refuse(
        decorator,
        'not-a-method',
        'Nest never called this; remove the decorator, or put @Receive on a method of instances',
      );
    }
    const tag = tagAt.node && readTag(this.workspace, tagAt.node, this.rules);
    if (!tag || (tag.text === undefined && !this.#isBuiltByWrapper(tag, decorator))) {
      const mend =
        tag?.kind === 'symbol'
          ? 'make it a string, and write @Receive'
          : 'make it a constant and write @Receive, or call bus.on(tag, handler) in onModuleInit';
      return refuse(
        tag?.node ?? decorator,
        'tag-not-constant',
        `this handler will not run, because its tag is no string that is known at build time; ${mend}`,
      );
    }
    const options = readOptions(this.workspace, optionsAt.node);
    if (!options) {
      return refuse(
        optionsAt.node!,
        'option-not-constant',
        'this handler will not run, because its options are not known at build time; write them out, and run migrate again',
      );
    }
    found.listeners.push({ decorator, method, tag, options, optionsAt });
  }

  /** As in `OnEvent(`order.${name}`)`. The generator works such a tag out, or says that it cannot. */
  #isBuiltByWrapper({ kind, node }: OldTag, decorator: ts.Decorator): boolean {
    return kind === 'dynamic' && ts.findAncestor(node, ts.isDecorator) !== decorator;
  }
}

/** Missing unless every option is known. */
export function readOptions(
  { constants }: Workspace,
  node: ts.Expression | undefined,
): OldOptions | undefined {
  if (!node) return {};
  const constant = constants.evaluate(node);
  if (constant.kind === 'literal' && constant.value === undefined) return {};
  if (constant.kind !== 'object') return undefined;
  const options: Record<string, Literal> = {};
  for (const [name, member] of constant.members) {
    if (member.kind !== 'literal') return undefined;
    options[name] = member.value;
  }
  return options;
}

function onlyReturns(wrapper: ts.FunctionLikeDeclaration, result: ts.Node): boolean {
  const statements = wrapper.body && ts.isBlock(wrapper.body) ? wrapper.body.statements : [];
  return (
    resultsOf(wrapper)[0] === result &&
    statements.every((each) => ts.isVariableStatement(each) || ts.isReturnStatement(each))
  );
}
