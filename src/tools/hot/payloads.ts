import type { Apollo, EventClass } from '../../core/index.js';
import type { Binding } from '../../core/internal.js';
import { bindingsOf, sourceOf } from './upgrade.js';
import { classesOf, type Class, type Versions } from './versions.js';

/**
 * Sticky values, and senders that did not run again, have earlier versions of payload classes.
 * Those become subclasses of the latest, so that the handlers of `target` still take them.
 */
export function adoptEarlierPayloads(bus: Apollo, target: object, versions: Versions): void {
  let bindings: Binding<never>[] | undefined;
  for (const [latest, earlier] of versions.redefined()) {
    bindings ??= classesOf(target).flatMap(bindingsOf);
    const takers = bindings.filter((binding) => takes(binding, latest));
    if (!takers.length) continue;
    for (const old of earlier) {
      // `super.method()` would then run the latest version of the same method as well.
      if (takers.every((binding) => takes(binding, old)) || /\bsuper[.[]/.test(sourceOf(old)))
        continue;
      Reflect.setPrototypeOf(old.prototype, latest.prototype);
    }
    // The versions are one tag to the user, and a tag has one sticky value.
    const stored = ([...earlier, latest] as EventClass[]).filter((it) => bus.getStickyEvent(it));
    for (const type of stored.slice(0, -1)) bus.removeStickyEvent(type);
  }
}

function takes({ options, accepts }: Binding<never>, type: Class): boolean {
  const sample = Object.create(type.prototype) as object;
  const classTags = [options.tag].flat().filter((tag) => typeof tag === 'function');
  if (classTags.length) return classTags.some((tag) => sample instanceof tag);
  try {
    return !!accepts?.(sample);
  } catch {
    // The filter read a getter that needs a real instance, so it goes by shape, not by class.
    return false;
  }
}
