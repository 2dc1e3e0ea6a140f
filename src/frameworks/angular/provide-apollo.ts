import {
  DestroyRef,
  inject,
  makeEnvironmentProviders,
  NgZone,
  PLATFORM_ID,
  provideEnvironmentInitializer,
  untracked,
  type EnvironmentProviders,
} from '@angular/core';
import { Apollo, type ApolloOptions, type SubscriberBinder } from '../../core/index.js';
import { check, checkObject } from '../../core/internal.js';

export interface ProvideApolloOptions extends ApolloOptions {
  /** `SubscriberBinderImpl.instance()`, from the generated file. */
  binder?: SubscriberBinder | undefined;
  /** Default: the bus provided above, else the shared one; on a server, one for each request. */
  bus?: Apollo | undefined;
}

/**
 * Provides `Apollo`. Its handlers run in Angular's zone, and what they read is no dependency of
 * the sender's effect. In a lazy route's providers, it adds that area's binder.
 *
 * @example
 * bootstrapApplication(App, {
 *   providers: [provideApollo({ binder: SubscriberBinderImpl.instance() })],
 * });
 */
export function provideApollo(options: ProvideApolloOptions = {}): EnvironmentProviders {
  checkObject(options, 'options');
  check(options.bus === undefined || options.bus instanceof Apollo, 'bus', 'an Apollo');
  return makeEnvironmentProviders([
    { provide: Apollo, useFactory: () => setUpBus(options) },
    // A handler that was bound by hand must be covered before anybody injects the bus.
    provideEnvironmentInitializer(() => void inject(Apollo)),
  ]);
}

export function isOnServer(): boolean {
  return inject<unknown>(PLATFORM_ID, { optional: true }) === 'server';
}

function setUpBus({ binder, bus: given, ...options }: ProvideApolloOptions): Apollo {
  const above = inject(Apollo, { skipSelf: true, optional: true });
  const destroyRef = inject(DestroyRef);
  const isForRequest = !given && !above && isOnServer();
  const bus = isForRequest ? new Apollo() : (given ?? above ?? Apollo.get());
  bus.configure(options);
  if (binder) bus.init(binder);
  if (isForRequest) destroyRef.onDestroy(() => bus.reset());
  if (bus === above) return bus;

  const zone = inject(NgZone, { optional: true });
  const hook = bus.use({
    receive: (_event, _receiver, next) =>
      zone ? zone.run(() => untracked(next)) : untracked(next),
  });
  destroyRef.onDestroy(() => hook.unbind());
  return bus;
}
