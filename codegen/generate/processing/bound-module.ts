import { boundClassesOf, type BoundModule } from '../emit/bound-classes.js';
import type { Handler, SubscriberClass, SubscriberModule } from '../../shared/model.js';
import type { Processed } from './processing.js';

/** What the scan and the processors made of one module; nothing if it has no decorator of theirs. */
export function boundModuleOf(
  { file, classes, dependencies }: SubscriberModule,
  { byFile, completed, extensions }: Processed,
  heirs: readonly SubscriberClass[] = [],
): BoundModule | undefined {
  const { readings = [], log } = byFile.get(file) ?? {};
  const decorated = readings.filter(({ decorator }) => decorator);
  if (!classes.length && !heirs.length && !decorated.length) return undefined;

  // A decorator stays if any processor wants it to, or has not emitted what replaces it.
  const kept = new Set(
    decorated
      .filter(({ decorator, processor }) => !decorator!.isErasable || !completed.has(processor))
      .map(({ decorator }) => decorator!.start),
  );
  const spans = new Map(decorated.map(({ decorator }) => [decorator!.start, decorator!]));
  const resources = [...(log?.texts ?? [])].filter(([, text]) => text !== undefined);
  return {
    file,
    classes: boundClassesOf(
      [...classes, ...heirs],
      extensions.filter(({ type }) => type.referent.location.file === file),
    ),
    dependencies: [...dependencies, ...resources.map(([resource]) => resource)],
    erased: [...spans.values()].filter(({ start }) => !kept.has(start)),
    isProcessed: decorated.length > 0,
  };
}

/** The scan takes a processor's decorator for another library's, but an erasable one wraps nothing. */
export function unwrapErasable(module: SubscriberModule, processed: Processed): SubscriberModule {
  if (!processed.byFile.has(module.file)) return module;
  const erasable = new Set(boundModuleOf(module, processed)?.erased.map(({ start }) => start));
  const unwrap = (handler: Handler): Handler => {
    const wrappedAt = handler.wrappedAt?.filter((start) => !erasable.has(start));
    return wrappedAt ? { ...handler, wrapped: wrappedAt.length > 0, wrappedAt } : handler;
  };
  const classes = module.classes.map((each) => ({ ...each, handlers: each.handlers.map(unwrap) }));
  return { ...module, classes };
}
