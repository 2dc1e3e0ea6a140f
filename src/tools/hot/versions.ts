export interface Class {
  readonly name: string;
  readonly prototype: object;
}

/** What the dev server makes modules report: each class as it is defined, then the module's end. */
export type Definition = [url: string, type?: Class, key?: string];

interface Module {
  /** Of the latest run. */
  url: string;
  /** What that run has defined. `undefined` for a key that it used for several classes. */
  readonly classes: Map<string, Class | undefined>;
  /** By key, the classes of earlier runs, oldest first. */
  readonly earlier: Map<string, Class[]>;
}

/** A module's address, without the mark by which Vite tells its runs apart. */
export function moduleOf(url: string): string {
  return url.replace(/([?&])t=\d+&?/, '$1').replace(/[?&]$/, '');
}

/** Knows which class has taken the place of which. */
export class Versions {
  readonly #modules = new Map<string, Module>();
  readonly #origins = new WeakMap<
    Class,
    { module: Module; url: string; key: string | undefined }
  >();

  /** Says whether the module has run before. A class inside a function has no key. */
  define(...[url, type, key]: Definition): boolean {
    const module: Module = this.#modules.get(moduleOf(url)) ?? {
      url,
      classes: new Map(),
      earlier: new Map(),
    };
    this.#modules.set(moduleOf(url), module);
    if (type && key === undefined) {
      // Its function may be of an earlier run, so it does not show that the module ran again.
      this.#origins.set(type, { module, url, key });
      return false;
    }
    const isRerun = module.url !== url;
    if (isRerun) {
      for (const [name, old] of module.classes) {
        if (old) module.earlier.set(name, [...(module.earlier.get(name) ?? []), old]);
      }
      module.classes.clear();
      module.url = url;
    }
    if (type) {
      this.#origins.set(type, { module, url, key });
      module.classes.set(key!, module.classes.has(key!) ? undefined : type);
    }
    return isRerun;
  }

  /** The class itself if it is current, and `undefined` if no one class has taken its place. */
  latestOf(type: Class): Class | undefined {
    const origin = this.#origins.get(type);
    if (!origin || !isEarlier(origin.url, origin.module.url)) return type;
    return origin.key === undefined ? undefined : origin.module.classes.get(origin.key);
  }

  /** Each class that was defined again, with its earlier versions. */
  *redefined(): Iterable<[latest: Class, earlier: readonly Class[]]> {
    for (const { classes, earlier } of this.#modules.values()) {
      for (const [key, types] of earlier) {
        const latest = classes.get(key);
        if (latest) yield [latest, types];
      }
    }
  }
}

function isEarlier(url: string, other: string): boolean {
  const timeOf = (each: string): number => Number(/[?&]t=(\d+)/.exec(each)?.[1] ?? 0);
  return timeOf(url) < timeOf(other);
}

/** An object's class and that class's bases. */
export function classesOf(target: object): Class[] {
  const prototype = Object.getPrototypeOf(target) as object | null;
  if (!prototype) return [];
  const own = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value as unknown;
  return [...(typeof own === 'function' ? [own] : []), ...classesOf(prototype)];
}
