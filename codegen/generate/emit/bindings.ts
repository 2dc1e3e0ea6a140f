import { REFUSED } from '../../shared/binder-format.js';
import type { Handler, HandlerOptions, SubscriberClass } from '../../shared/model.js';
import { kindOf } from '../../shared/handler-kinds/index.js';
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

function emitBinding(handler: Handler, target: string, style: BindingStyle): string[] {
  const { kind, method, options, wrapped, parameterCount, payload } = handler;
  const parameters = ['data', 'event'].slice(0, parameterCount);
  const member = `${target}${accessTo(handler)}`;
  const needsCast = style.isTypeScript && handler.needsCast;
  const callee = needsCast ? `(${member} as (...args: unknown[]) => unknown)` : member;
  const call = `${callee}(${parameters.join(', ')})`;
  const guard = payload.filter && style.nameGuard?.(handler);
  const test = guard
    ? `${guard}(data)`
    : payload.filter && `(${printCondition(conditionOf(payload.filter, style))})`;

  const lines = [`method: ${quote(method)},`];
  if (kind !== 'receive') lines.push(`kind: ${quote(kind)},`);
  lines.push(`options: ${printOptions(options, style)},`);
  if (wrapped) lines.push('wrapped: true,');
  if (test) lines.push(`accepts: ${guard ?? `(data) => ${test}`},`);
  const signature = `(${[target, ...parameters].join(', ')})`;
  lines.push(`call: ${signature} => ${test ? `(${test} ? ${call} : ${quote(REFUSED)})` : call},`);
  const expectations = expectationsOf(payload.filter ?? []);
  if (expectations.length) {
    lines.push(...printList('expects', expectations), `callUntested: ${signature} => ${call},`);
  }
  if (kindOf(handler).isBatched(handler)) {
    // A call can change an object's members, so a shape is tested again for each instance.
    const isTestedEachTime = payload.filter?.some((each) => each.kind === 'shape');
    const loop = isTestedEachTime
      ? [
          `while (${test}) {`,
          `  const ${target} = batch.next();`,
          `  if (${target} === undefined) return;`,
        ]
      : [
          ...(test ? [`if (!${test}) return;`] : []),
          `for (let ${target} = batch.next(); ${target} !== undefined; ${target} = batch.next()) {`,
        ];
    const body = [...loop, `  batch.returned(${call}, data);`, '}'];
    lines.push('callAll(batch, data) {', ...indent(body), '},');
  }
  return lines;
}

function printList(name: string, items: readonly string[]): string[] {
  const line = `${name}: [${items.join(', ')}],`;
  return fits(line, 4) ? [line] : [`${name}: [`, ...indent(items.map((item) => `${item},`)), '],'];
}

function printOptions({ tags, ...settings }: HandlerOptions, style: GuardStyle): string {
  const names = tags.map((tag) => (typeof tag === 'string' ? quote(tag) : printClass(tag, style)));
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
  const isFree =
    isVariableName(variable) && !/^(data|event|batch|globalThis)$|^is\P{Ll}/u.test(variable);
  return isFree && variable !== name && variable.length <= 16 ? variable : 'target';
}
