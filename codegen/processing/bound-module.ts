import { boundClassesOf, type BoundModule } from '../emit/bound-classes.js';
import type { SubscriberModule } from '../model.js';
import type { Processed } from './processing.js';

/** What the scan and the processors made of one module; nothing if it has no decorator of theirs. */
export function boundModuleOf(
  { file, classes, dependencies }: SubscriberModule,
  { byFile, completed, extensions }: Processed,
): BoundModule | undefined {
  const { readings = [], log } = byFile.get(file) ?? {};
  const decorated = readings.filter(({ decorator }) => decorator);
  if (!classes.length && !decorated.length) return undefined;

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
      classes,
      extensions.filter(({ type }) => type.referent.location.file === file),
    ),
    dependencies: [...dependencies, ...resources.map(([resource]) => resource)],
    erased: [...spans.values()].filter(({ start }) => !kept.has(start)),
    isProcessed: decorated.length > 0,
  };
}
