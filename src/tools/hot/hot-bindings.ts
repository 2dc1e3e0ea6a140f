import type { Apollo, SubscriptionBinder } from '../../core/index.js';
import { captureCallSite } from './call-site.js';
import { CustomElements } from './elements.js';
import { HotBinding, type Bind, type BindOptions } from './hot-binding.js';
import { adoptEarlierPayloads } from './payloads.js';
import { predecessorOf } from './predecessor.js';
import { reload } from './reload.js';
import { upgrade } from './upgrade.js';
import { classesOf, moduleOf, Versions, type Definition } from './versions.js';

/** Every binding of a page. After a hot update, each is either replaced or moved to the new code. */
export class HotBindings {
  readonly #versions = new Versions();
  readonly #byBus = new WeakMap<Apollo, WeakMap<object, HotBinding>>();
  /** Oldest first. During an update, also those that it has closed. */
  readonly #all = new Set<HotBinding>();
  readonly #replacedRoutes = new Set<string>();
  /** The modules that the current update is known to have run again. */
  readonly #rerun = new Set<string>();
  readonly #elements = new CustomElements(this.#versions);
  #epoch = 0;
  #isUpdating = false;

  constructor() {
    this.#elements.allowRedefinition(() => this.#epoch > 0);
  }

  define(definition: Definition): void {
    if (!this.#versions.define(...definition)) return;
    this.#rerun.add(moduleOf(definition[0]));
    // Once the module has run, and before Vite calls the `accept` callbacks.
    queueMicrotask(() => {
      this.#elements.checkVersions();
      if (this.#isUpdating) this.#swapCode();
      else this.endUpdate();
    });
  }

  bind(bind: Bind, bus: Apollo, target: object, options: BindOptions): SubscriptionBinder {
    const isBound = bus.isBound(target);
    const bindings = this.#byBus.get(bus) ?? new WeakMap<object, HotBinding>();
    this.#byBus.set(bus, bindings);
    const known = bindings.get(target);
    const site = captureCallSite();
    if (isBound) {
      if (!known) return bind.call(bus, target, options);
      // A new run that binds the object again wants to keep it.
      if (known.epoch < this.#epoch) Object.assign(known, { site, epoch: this.#epoch });
      return known.bindAgain(options);
    }
    known?.abandon();
    if (known) this.#all.delete(known);

    const binding = new HotBinding(bind, bus, target, site, this.#epoch, options);
    if (binding.binder.closed) return binding.binder;
    if (!known && this.#epoch) this.#replaceWith(binding);
    this.#elements.noteBound(target);
    this.#upgrade(binding);
    bindings.set(target, binding);
    this.#all.add(binding);
    binding.binder.add(() => this.#isUpdating || this.#all.delete(binding));
    this.#subscribe(binding);
    return binding.binder;
  }

  /** `modules` are those that Vite is about to fetch again. */
  startUpdate(modules: readonly string[]): void {
    this.#epoch++;
    this.#isUpdating = true;
    for (const module of modules) this.#rerun.add(module);
  }

  endUpdate(): void {
    this.#isUpdating = false;
    for (const binding of this.#all) {
      if (binding.binder.closed) this.#all.delete(binding);
      else if (binding.epoch < this.#epoch) this.#settleUnclaimed(binding);
    }
    this.#rerun.clear();
    this.#replacedRoutes.clear();

    const outdated = [...this.#all].filter((each) => this.#upgrade(each) && each.isOutdated);
    // All of them first, since a request may have moved from one class to another.
    for (const binding of outdated) binding.unsubscribe();
    for (const binding of outdated) {
      try {
        this.#subscribe(binding);
      } catch (error) {
        reportError(error);
      }
    }
  }

  #replaceWith(fresh: HotBinding): void {
    const old = predecessorOf(fresh, this.#all, this.#versions);
    if (!old) return;
    this.#all.delete(old);
    if (old.binder.closed) return;
    this.#replacedRoutes.add(old.site.route);
    old.binder.unbind();
    console.debug(
      `[apollo-rxbus] A new ${nameOf(fresh.target)} has replaced the one from before the update.`,
    );
  }

  /** A binding whose owner ran again, and neither made a new one nor ended it. */
  #settleUnclaimed({ site, target, binder }: HotBinding): void {
    const owner = site.owner && moduleOf(site.owner);
    // The same loop made fewer this time.
    if (this.#replacedRoutes.has(site.route) && this.#rerun.has(owner!)) return binder.unbind();
    if (!owner || !this.#rerun.has(owner)) return;
    console.warn(
      `[apollo-rxbus] The ${nameOf(target)} that an earlier run of ${new URL(owner).pathname} bound is still bound. If it should not be, reload the page.`,
    );
  }

  /** Gives old objects the new methods at once, where their old subscriptions can call those. */
  #swapCode(): void {
    for (const { target, binder, classes, hasDrawn } of this.#all) {
      const latest = classes[0] && this.#versions.latestOf(classes[0]);
      if (binder.closed || hasDrawn || !latest || latest === classes[0]) continue;
      const methods = classes.flatMap(({ prototype }) => Reflect.ownKeys(prototype));
      if (methods.every((method) => method in latest.prototype)) upgrade(target, this.#versions);
    }
  }

  /** Reloads the page if the object cannot have the new code. */
  #upgrade({ target, hasDrawn }: HotBinding): boolean {
    const isStale =
      hasDrawn && classesOf(target).some((type) => this.#versions.latestOf(type) !== type);
    const obstacle = isStale ? 'the old code drew it' : upgrade(target, this.#versions);
    if (obstacle) reload(`a ${nameOf(target)} outlives the update, but ${obstacle}`);
    return !obstacle;
  }

  #subscribe(binding: HotBinding): void {
    // The bus keeps what it has learnt of a class until the next `init`, and a base may have changed.
    if (this.#epoch) binding.bus.init(NO_BINDINGS);
    adoptEarlierPayloads(binding.bus, binding.target, this.#versions);
    binding.subscribe();
  }
}

const NO_BINDINGS = { format: 1, describe() {} } as const;

function nameOf(target: object): string {
  return classesOf(target)[0]?.name || 'subscriber';
}
