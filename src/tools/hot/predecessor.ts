import type { HotBinding } from './hot-binding.js';
import { classesOf, moduleOf, type Versions } from './versions.js';

/**
 * The binding that `fresh` is made to replace: one of the same class, which the same module made
 * before a hot update. Vite tells no module but the accepting one to clean up, so nobody ends it.
 */
export function predecessorOf(
  fresh: HotBinding,
  known: Iterable<HotBinding>,
  versions: Versions,
): HotBinding | undefined {
  const { owner, isAccepting, route } = fresh.site;
  // What a click or a key makes is one more instance.
  if (!owner || (typeof UIEvent === 'function' && globalThis.event instanceof UIEvent))
    return undefined;
  const module = moduleOf(owner);
  const isOwn = ({ site }: HotBinding): boolean => !!site.owner && moduleOf(site.owner) === module;
  const earlier = [...known].filter(
    (old) =>
      old.bus === fresh.bus &&
      old.epoch < fresh.epoch &&
      (isAccepting ? old.site.modules.includes(module) : isOwn(old) && old.site.owner !== owner),
  );
  const name = classesOf(fresh.target)[0]?.name;
  const namesakes = earlier.filter(({ classes }) => classes[0]?.name === name);
  const wasRenamed = ({ classes: [type] }: HotBinding): boolean =>
    !!type && !versions.latestOf(type);
  return (
    // Code that has unbound one itself has made room.
    namesakes.find(({ binder }) => binder.closed) ??
    namesakes.find(({ site }) => site.route === route) ??
    namesakes.find(isOwn) ??
    namesakes[0] ??
    earlier.filter(isOwn).find(wasRenamed)
  );
}
