import type { Mismatch, ReceiveOptions, ReceiveType, Thread } from '../../../src/core/index.js';
import { isPattern, type HandlerOptions, type Literal, type Tag } from '../model.js';
import { conflictsWithDurable } from './durable-options.js';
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

const BOOLEAN: Rule = { expected: 'true or false', allows: (value) => typeof value === 'boolean' };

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
  isolated: BOOLEAN,
  mismatch: oneOf<Mismatch>({ warn: true, deliver: true, fail: true, skip: true }),
  filter: BOOLEAN,
  detached: BOOLEAN,
  durable: { expected: 'a name', allows: (value) => typeof value === 'string' && value !== '' },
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
    const read = options as unknown as HandlerOptions;
    for (const { option, reason } of conflictsWithDurable(read)) {
      const message = `"${option}" makes no sense with "durable": ${reason}; remove one of them`;
      use.report('durable-conflict', given.get(option)!.location, message);
    }
    return read;
  },

  // A pattern picks from what others send, and so does not say what a tag carries.
  typedTags: ({ options }) =>
    options.tags.filter((tag) => typeof tag === 'string').filter((tag) => !isPattern(tag)),

  typeOf({ payload }, types) {
    if (!payload.isTyped) return undefined;
    const method = types.method(false);
    return method ? `Parameters<${method}>[0]` : types.payload();
  },
};

/** The arguments by their names as options, from any of the three ways to write them. */
function namedArguments({
  arguments: given,
  report,
}: DecoratorCall): ReadonlyMap<string, Argument> {
  const [first, second] = given;
  const objectAt = given.slice(0, 2).findIndex(({ kind }) => kind === 'object');
  const extra = given[objectAt < 0 ? POSITIONS.length : objectAt + 1];
  if (extra) {
    const mend = 'pass (tag, options), (tag, type, observeOn) or one object of options';
    report('too-many-arguments', extra.location, `@Receive has an argument too many; ${mend}`);
  }
  if (first?.kind === 'object') return first.members;
  if (second?.kind === 'object') {
    const again = second.members.get('tag');
    if (again && !isUndefined(again)) {
      report('invalid-option', again.location, 'the first argument names the tags; remove "tag"');
    }
    return new Map([...second.members, ['tag', first!]]);
  }
  if (second?.kind === 'unknown' && given.length === 2) {
    const message = 'the type or options are not known at build time; use a literal or a const';
    report('option-not-constant', second.location, message);
    return new Map([['tag', first!]]);
  }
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
