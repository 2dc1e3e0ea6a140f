import {
  computed,
  getCurrentScope,
  hasInjectionContext,
  inject,
  isRef,
  onScopeDispose,
  shallowRef,
  ssrContextKey,
  triggerRef,
  watch,
  type ComputedRef,
  type Ref,
} from 'vue';
import type { BusEvent, OnOptions, Received } from '../../core/index.js';
import type { Source } from '../../core/internal.js';
import { shareBinding } from '../shared/share-binding.js';
import { watchSticky } from '../shared/watch-sticky.js';
import { providedBus, useBus } from './plugin.js';

/** A value, or a ref or an arrow function that gives it. */
type Changing<T> = T | Readonly<Ref<T>> | (() => T);

/**
 * Keeps an object's `@Receive` and `@Respond` methods bound for the component's life. Returns it.
 *
 * @example
 * const cart = useBind(reactive(new Cart()));
 */
export function useBind<T extends object>(target: T): T {
  const bus = useBus();
  whileAlive('useBind', () => shareBinding(bus, target));
  return target;
}

/**
 * Like `bus.on`, for the component's life. It follows tags that a ref or a getter gives.
 *
 * @example
 * const notice = ref('');
 * useReceive('notice.*', (text: string) => (notice.value = text));
 */
export function useReceive<T extends Source, Unknown = unknown>(
  tags: Changing<T | readonly T[]>,
  handler: (data: Received<T, Unknown>, event: BusEvent<Received<T, Unknown>>) => unknown,
  options?: OnOptions,
): void {
  const bus = useBus();
  whileAlive('useReceive', () =>
    follow(tags, (current) => {
      const binder = bus.on(current, handler, options);
      return () => binder.unbind();
    }),
  );
}

/**
 * The sticky value of one tag, or `undefined`. Like `getStickyEvent`, it reads and is no receiver.
 *
 * @example
 * const theme = useSticky('theme');
 */
export function useSticky<T extends Source>(
  tag: Changing<T>,
): ComputedRef<Received<T> | undefined> {
  // On a server, the shared bus belongs to all requests at once.
  const isHidden = isRenderedOnServer() && !providedBus();
  const bus = useBus();
  const changes = shallowRef();
  whileAlive('useSticky', () =>
    follow(tag, (current) => watchSticky(bus, current, () => triggerRef(changes))),
  );
  return computed(() => {
    void changes.value;
    return isHidden ? undefined : (bus.getStickyEvent(valueOf(tag)) as Received<T> | undefined);
  });
}

/** Subscribes at once, so before any effect or child can send; but not while a server renders. */
function whileAlive(caller: string, subscribe: () => () => void): void {
  if (!getCurrentScope()) {
    throw new Error(
      `apollo-rxbus: call ${caller}() in setup or an effect scope, or nothing ends it`,
    );
  }
  // A server never ends a component's scope.
  if (!isRenderedOnServer()) onScopeDispose(subscribe());
}

function isRenderedOnServer(): boolean {
  return hasInjectionContext() && !!inject<unknown>(ssrContextKey, undefined);
}

/** Subscribes anew whenever the tags change. Returns the way to stop. */
function follow<T>(tags: Changing<T>, subscribe: (current: T) => () => void): () => void {
  let current = [valueOf(tags)].flat();
  let stop = subscribe(valueOf(tags));
  const stopWatching = watch(
    () => [valueOf(tags)].flat(),
    (next) => {
      if (next.length === current.length && next.every((tag, at) => tag === current[at])) return;
      current = next;
      stop();
      stop = subscribe(valueOf(tags));
    },
    { flush: 'sync' },
  );
  return () => {
    stopWatching();
    stop();
  };
}

/** Vue's `toValue` would call an event class. */
function valueOf<T>(given: Changing<T>): T {
  if (isRef(given)) return given.value;
  return typeof given === 'function' && !given.prototype ? (given as () => T)() : (given as T);
}
