import type { Mismatch, ReceiveOptions, ReceiveType, Thread } from '../../../src/core/index.js';
import { isPattern, type HandlerOptions, type Literal, type Tag } from '../model.js';
import {
  readStringTag,
  type Argument,
  type HandlerKind,
  type DecoratorCall,
} from './handler-kind.js';

interface Rule {
  readonly expected: string;
  readonly allows: (value: Literal) => boolean;
}

/** Takes the names as keys, so that the compiler notices when the bus gains one. */
function oneOf<Name extends string>(names: Record<Name, true>): Rule {
  const list = Object.keys(names);
  return {
    expected: `one of ${list.map((name) => `'${name}'`).join(', ')}`,
    allows: (value) => list.includes(value as string),
  };
}

const THREAD = oneOf<Thread>({
  main: true,
  immediate: true,
  trampoline: true,
  computation: true,
  io: true,
  new: true,
  frame: true,
});

const RULES: Record<Exclude<keyof ReceiveOptions, 'tag'>, Rule> = {
  type: oneOf<ReceiveType>({ normal: true, sticky: true, 'sticky-remove': true }),
  observeOn: THREAD,
  subscribeOn: THREAD,
  priority: { expected: 'a number', allows: (value) => typeof value === 'number' && !isNaN(value) },
  take: {
    expected: 'a positive integer',
    allows: (value) => value === Infinity || (Number.isInteger(value) && (value as number) > 0),
  },
  backpressure: oneOf({ buffer: true, drop: true, latest: true }),
  isolated: { expected: 'true or false', allows: (value) => typeof value === 'boolean' },
  mismatch: oneOf<Mismatch>({ warn: true, deliver: true, fail: true, skip: true }),
};

const POSITIONS = ['tag', 'type', 'observeOn'];

export const receive: HandlerKind = {
  kind: 'receive',
  decorator: 'Receive',
  filters: true,
  isExclusive: false,
  declaredIn: 'ApolloEvents',
  section: 'events',

  readOptions(use) {
    const given = namedArguments(use);
    const options: Record<string, unknown> = { tags: readTags(given.get('tag'), use) };
    for (const [name, { location }] of given) {
      if (name === 'tag' || Object.hasOwn(RULES, name)) continue;
      const known = ['tag', ...Object.keys(RULES)].join(', ');
      use.report(
        'unknown-option',
        location,
        `@Receive has no option "${name}"; use one of ${known}`,
      );
    }
    for (const [name, { expected, allows }] of Object.entries(RULES)) {
      const option = given.get(name);
      if (!option || isUndefined(option)) continue;
      if (option.kind === 'unknown') {
        const message = `"${name}" is not known at build time; use a literal or a const`;
        use.report('option-not-constant', option.location, message);
      } else if (option.kind === 'literal' && allows(option.value)) {
        options[name] = option.value;
      } else {
        use.report(
          'invalid-option',
          option.location,
          `"${name}" has a wrong value; use ${expected}`,
        );
      }
    }
    return options as unknown as HandlerOptions;
  },

  isBatched: ({ options: { observeOn = 'main', take, backpressure }, parameterCount }) =>
    ['main', 'immediate'].includes(observeOn) &&
    take === undefined &&
    backpressure === undefined &&
    parameterCount < 2,

  // A pattern picks from what others send, and so does not say what a tag carries.
  typedTags: ({ options }) =>
    options.tags.filter((tag) => typeof tag === 'string').filter((tag) => !isPattern(tag)),

  typeOf({ payload }, types) {
    if (!payload.isTyped) return undefined;
    const method = types.method(false);
    return method ? `Parameters<${method}>[0]` : types.payload();
  },
};

function namedArguments({
  arguments: given,
  report,
}: DecoratorCall): ReadonlyMap<string, Argument> {
  const first = given[0];
  const extra = given[first?.kind === 'object' ? 1 : POSITIONS.length];
  if (extra) {
    const mend = 'pass (tag, type, observeOn) or one object of options';
    report('too-many-arguments', extra.location, `@Receive has an argument too many; ${mend}`);
  }
  if (first?.kind === 'object') return first.members;
  return new Map(given.slice(0, POSITIONS.length).map((each, at) => [POSITIONS[at]!, each]));
}

function readTags(tag: Argument | undefined, use: DecoratorCall): readonly Tag[] {
  if (!tag || isUndefined(tag)) {
    const classes = use.parameterClasses();
    const message = "@Receive has no tag, and the method's parameter is not of a class; name a tag";
    if (!classes) use.report('missing-tag', use.location, message);
    return classes ?? [];
  }
  const items = tag.kind === 'array' ? tag.items : [tag];
  if (!items.length)
    use.report('empty-tag', tag.location, 'the list of tags is empty; name at least one');
  return items.flatMap((item): Tag[] =>
    item.kind === 'class' ? [item.reference] : readStringTag(item, use, 'a string or a class'),
  );
}

function isUndefined(argument: Argument): boolean {
  return argument.kind === 'literal' && argument.value === undefined;
}
