import type { Span, SubscriberClass, SubscriberModule } from '../../shared/model.js';
import type { Reference } from '../../processors/api/reference.js';
import { printCode, type LinkedCode } from './print-code.js';

/** What a processor adds to the binder of one class. */
export interface Extension {
  /** The processor's. */
  readonly name: string;
  readonly type: Reference;
  readonly members: readonly string[];
  readonly bind: LinkedCode;
}

/** A class with handlers, extensions or both. */
export interface BoundClass extends SubscriberClass {
  readonly extensions: readonly Extension[];
}

/** A module as the plugins rewrite it. */
export interface BoundModule extends SubscriberModule {
  readonly classes: readonly BoundClass[];
  /** The processors' decorators that need not run. */
  readonly erased: readonly Span[];
  /** Whether it has any decorator of a processor. */
  readonly isProcessed: boolean;
}

/** Equal for two states of a module whose text is rewritten alike. */
export function fingerprintOf({ classes, erased, isProcessed }: BoundModule): string {
  const print = ({ code, imports }: LinkedCode): string =>
    printCode(code, (splice) => JSON.stringify([splice, imports.get(splice)]));
  const printed = classes.map(({ body, name, handlers, extensions }) => [
    [body, name, handlers],
    extensions.map((extension) => [extension.name, extension.members, print(extension.bind)]),
  ]);
  // JSON would take `Infinity` and `undefined` for `null`.
  return JSON.stringify([printed, erased, isProcessed], (_key, value: unknown) =>
    typeof value === 'number' || value === undefined ? String(value) + '#' : value,
  );
}

/** Joins extensions to the classes that the scan found. In the order of file and position. */
export function boundClassesOf(
  subscribers: readonly SubscriberClass[],
  extensions: readonly Extension[],
): BoundClass[] {
  const classes = new Map<string, BoundClass>();
  const keyOf = (file: string, body: Span): string => `${file}\0${`${body.start}`.padStart(9)}`;
  for (const subscriber of subscribers) {
    const key = keyOf(subscriber.location.file, subscriber.body);
    // An heir may have decorators of its own too.
    const handlers = [...(classes.get(key)?.handlers ?? []), ...subscriber.handlers];
    classes.set(key, { ...subscriber, handlers, extensions: [] });
  }
  for (const extension of extensions) {
    const { name, referent } = extension.type;
    const { location, exported, body } = referent;
    const key = keyOf(location.file, body!);
    const known = classes.get(key) ?? {
      name: name === 'default' ? undefined : name,
      location,
      body: body!,
      exported,
      isPlainType: false,
      handlers: [],
      extensions: [],
    };
    classes.set(key, { ...known, extensions: [...known.extensions, extension] });
  }
  return [...classes.keys()].sort().map((key) => classes.get(key)!);
}
