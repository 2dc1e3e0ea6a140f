import type { HandlerOptions } from '../../../shared/model.js';
import { ts } from '../../../project/typescript.js';
import { membersOf } from '../../../syntax/filter.js';
import { unwrap } from '../../../syntax/symbols.js';
import type { FlowContext } from '../calls/context.js';

/** The options of a receiver. One that is given but not constant is `null`. */
export type Options = Partial<Record<keyof HandlerOptions | 'signal' | 'sticky', unknown>>;

export const INLINE_THREADS = ['main', 'immediate', 'trampoline'];

const UNKNOWN: Options = { type: null, observeOn: null, take: null, sticky: null };

/** For options of which not even the type is known. */
export const ANY_OPTIONS: Options = { ...UNKNOWN, signal: null };

export function optionsOf(
  { constants, checker }: FlowContext,
  given: ts.Expression | undefined,
): Options {
  if (!given) return {};
  const constant = constants.evaluate(given);
  if (constant.kind === 'object') {
    const members = [...constant.members];
    return Object.fromEntries(members.map(([key, it]) => [key, 'value' in it ? it.value : null]));
  }
  const mayHaveSignal = membersOf(checker, checker.getTypeAtLocation(given)).some(
    (type) => type.flags & ts.TypeFlags.Any || type.getProperty('signal'),
  );
  return mayHaveSignal ? ANY_OPTIONS : UNKNOWN;
}

export function isSticky({ type }: Options): boolean {
  return type === 'sticky' || type === 'sticky-remove';
}

/** A name that is not constant is shown as a dynamic tag is. */
export function durableNameOf({ durable }: Options): string | undefined {
  if (durable === undefined) return undefined;
  return typeof durable === 'string' ? durable : '${…}';
}

/** The thread name on which the handler runs within the send, if it does so for every event. */
export function inlineThreadOf(options: Options): string | undefined {
  const { observeOn = 'main', take = Infinity, backpressure, durable } = options;
  if (durable !== undefined) return undefined;
  const isLimited = take !== Infinity || backpressure !== undefined;
  return isLimited ? undefined : INLINE_THREADS.find((name) => name === observeOn);
}

/** What an object literal gives for a key, if that is sure. */
export function propertyOf(object: ts.Expression, key: string): ts.Expression | undefined {
  const node = unwrap(object);
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const property = node.properties.findLast(
    ({ name }) => !name || (!ts.isComputedPropertyName(name) && name.text === key),
  );
  if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
  return property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
}
