import type { Handler, SubscriberClass, Tag, Test } from '../../shared/model.js';
import { expectationsOf } from './expectations.js';
import { conditionOf, printClass, printCondition, type GuardStyle } from './guard.js';
import {
  fits,
  indent,
  isVariableName,
  printLiteral,
  printMember,
  quote,
} from '../../syntax/printing.js';

interface BindingStyle extends GuardStyle {
  /** Names a function that tests a handler's payload. Without it, the test is written in place. */
  readonly nameGuard?: (handler: Handler) => string;
  /** Whether the code may have types in it. */
  readonly isTypeScript?: boolean;
}

/** The lines of one class's array of bindings. */
export function emitBindings(subscriber: SubscriberClass, style: BindingStyle): string[] {
  const target = variableFor(subscriber);
  const bindings = subscriber.handlers.flatMap((handler) => [
    '{',
    ...indent(emitBinding(handler, target, style)),
    '},',
  ]);
  return ['[', ...indent(bindings), ']'];
}

/** Three things, each on a line where they fit: whose it is, what it takes, and the call. */
function emitBinding(handler: Handler, target: string, style: BindingStyle): string[] {
  const { kind, method, wrapped, parameterCount, payload } = handler;
  const parameters = ['data', 'event'].slice(0, parameterCount);
  const member = `${target}${accessTo(handler)}`;
  const needsCast = style.isTypeScript && handler.needsCast;
  const callee = needsCast ? `(${member} as (...args: unknown[]) => unknown)` : member;
  const identity = [
    `method: ${quote(method)},`,
    ...(kind === 'receive' ? [] : [`kind: ${quote(kind)},`]),
    ...(wrapped ? ['wrapped: true,'] : []),
  ];
  return [
    ...joinIfShort(identity.join(' '), `options: ${printOptions(handler, style)},`),
    ...(payload.filter ? emitFilter(handler, payload.filter, style) : []),
    `call: (${[target, ...parameters].join(', ')}) => ${callee}(${parameters.join(', ')}),`,
  ];
}

function emitFilter(handler: Handler, filter: readonly Test[], style: BindingStyle): string[] {
  const guard =
    style.nameGuard?.(handler) ?? `(data) => ${printCondition(conditionOf(filter, style))}`;
  const expectations = expectationsOf(filter);
  const accepts = `accepts: ${guard},`;
  if (!expectations.length) return [accepts];
  return joinIfShort(accepts, `expects: [${expectations.join(', ')}],`);
}

function joinIfShort(first: string, second: string): string[] {
  return fits(`${first} ${second}`, 4) ? [`${first} ${second}`] : [first, second];
}

function printTag(tag: Tag, { namedAfter }: Handler, style: GuardStyle): string {
  if (typeof tag !== 'string') return printClass(tag, style);
  const namesake = namedAfter.find(({ name }) => name === tag);
  return namesake ? `${printClass(namesake, style)}.name` : quote(tag);
}

function printOptions(handler: Handler, style: GuardStyle): string {
  const { tags, ...settings } = handler.options;
  const names = tags.map((tag) => printTag(tag, handler, style));
  const members = [
    `tag: ${names.length === 1 ? names[0] : `[${names.join(', ')}]`}`,
    ...Object.entries(settings).map(([name, value]) => `${name}: ${printLiteral(value)}`),
  ];
  return `{ ${members.join(', ')} }`;
}

function accessTo({ method, access }: Handler): string {
  if (access === '#private') return `.${method}`;
  // Brackets are TypeScript's own way in to a private or protected member.
  return access === 'public' ? printMember(method) : `[${quote(method)}]`;
}

function variableFor({ name = '' }: SubscriberClass): string {
  const variable = name.replace(/^\p{Lu}+(?=\p{Lu}\p{Ll}|$)|^\p{Lu}/u, (head) =>
    head.toLowerCase(),
  );
  // It must not hide a binding's parameters, a guard such as `isUser`, or the way to a global.
  const isFree = isVariableName(variable) && !/^(data|event|globalThis)$|^is\P{Ll}/u.test(variable);
  return isFree && variable !== name && variable.length <= 16 ? variable : 'target';
}
