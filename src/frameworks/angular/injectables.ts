import {
  assertInInjectionContext,
  DestroyRef,
  inject,
  signal,
  untracked,
  type Signal,
} from '@angular/core';
import { Apollo, type Received } from '../../core/index.js';
import type { Source } from '../../core/internal.js';
import { shareBinding } from '../shared/share-binding.js';
import { watchSticky } from '../shared/watch-sticky.js';
import { isOnServer } from './provide-apollo.js';

/**
 * Binds an object until the component, directive or service that is being made is destroyed.
 *
 * @example
 * constructor() {
 *   bindUntilDestroyed(this);
 * }
 */
export function bindUntilDestroyed(target: object): void {
  assertInInjectionContext(bindUntilDestroyed);
  inject(DestroyRef).onDestroy(shareBinding(injectBus(), target));
}

/**
 * The sticky value of one tag, or `undefined`. Like `getStickyEvent`, it reads and is no receiver.
 *
 * @example
 * readonly theme = stickySignal('theme');
 */
export function stickySignal<T extends Source>(tag: T): Signal<Received<T> | undefined> {
  assertInInjectionContext(stickySignal);
  const bus = injectBus();
  const read = (): Received<T> | undefined => bus.getStickyEvent(tag) as Received<T> | undefined;
  const value = signal(read());
  // The sender may be a template or a `computed`, where Angular forbids writing.
  const update = (): void => untracked(() => value.set(read()));
  inject(DestroyRef).onDestroy(watchSticky(bus, tag, update));
  return value.asReadonly();
}

function injectBus(): Apollo {
  const bus = inject(Apollo, { optional: true });
  if (!bus && isOnServer()) {
    throw new Error('apollo-rxbus: add provideApollo() to the providers, or requests share a bus');
  }
  return bus ?? Apollo.get();
}
