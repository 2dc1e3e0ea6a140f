import { reload } from './reload.js';
import { classesOf, type Class, type Versions } from './versions.js';

export function isElement(target: object): boolean {
  return typeof Element === 'function' && target instanceof Element;
}

/** A tag keeps its first class for the life of the page, so a new version needs a reload. */
export class CustomElements {
  readonly #versions: Versions;
  /** The classes and bases of the elements that have ever been bound. */
  readonly #bound = new Set<Class>();
  readonly #refused = new Set<Class>();

  constructor(versions: Versions) {
    this.#versions = versions;
  }

  noteBound(target: object): void {
    if (isElement(target)) for (const type of classesOf(target)) this.#bound.add(type);
  }

  /** Lets a module that runs again get past its `define`. */
  allowRedefinition(hasUpdated: () => boolean): void {
    // A worker has none.
    if (typeof customElements !== 'object') return;
    const define = customElements.define.bind(customElements);
    customElements.define = (name, type, options) => {
      const defined = customElements.get(name);
      if (this.#refused.has(type)) return;
      if (!defined || !hasUpdated()) define(name, type, options);
      else if (defined !== type) this.#refuse(type);
    };
  }

  /** For a module that skips its `define` the second time. */
  checkVersions(): void {
    for (const type of this.#bound) {
      const latest = this.#versions.latestOf(type);
      if (latest !== type) this.#refuse(latest ?? type);
    }
  }

  #refuse(type: Class): void {
    reload(`${type.name} is a custom element, which a browser defines only once`);
    // The update goes on until the page unloads, and must be able to construct the class.
    const element = type as CustomElementConstructor;
    if (!customElements.getName(element)) {
      customElements.define(`apollo-spare-${this.#refused.size}`, element);
    }
    this.#refused.add(type);
  }
}
