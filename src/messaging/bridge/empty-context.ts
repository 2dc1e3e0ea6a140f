import {
  builtinModule,
  currentContext,
  IS_WORKERD,
  withoutStores,
  type AsyncContext,
  type BridgePort,
} from '../../core/internal.js';

// Events from elsewhere run in the context that the package was loaded in. That may have been
// inside `AsyncLocalStorage.run`, and no runtime has a call that leaves every store.

/** A WebAssembly module that imports the function `a.b`, and calls it as it starts. */
const CALLS_BACK = '\0asm\x01\0\0\0\x01\x04\x01`\0\0\x02\x07\x01\x01a\x01b\0\0\x08\x01\0';

/** Callbacks that come with no context: the first on Bun, the second on Deno. */
const WAYS: ((callBack: () => void) => unknown)[] = [
  (b) => {
    const bytes = Uint8Array.from(CALLS_BACK, (character) => character.charCodeAt(0));
    return WebAssembly.instantiate(bytes, { a: { b } });
  },
  (callBack) => {
    AbortSignal.timeout(0).addEventListener('abort', callBack);
    // The signal's own timer does not keep the process alive.
    return new Promise((resolve) => setTimeout(resolve, 10));
  },
];

let search: Promise<AsyncContext | undefined> | 'needless' | undefined;

/** Gives the bus a context with no store, or warns. Returns nothing if it has one already. */
export function ensureEmptyContext(port: BridgePort, name: string): Promise<void> | undefined {
  search ??= startSearch();
  if (search === 'needless') return undefined;
  return search.then((context) => {
    if (context) return port.setEmptyContext?.(context);
    const message = `apollo-rxbus: ${name} cannot leave AsyncLocalStorage on this runtime, so its events get the stores that were active when the package was loaded. Import it at start-up.`;
    port.warn({ code: 'context-kept', message, tag: '', receiver: name });
  });
}

/** Each way is tried from inside a store of our own, which shows whether it works here. */
function startSearch(): NonNullable<typeof search> {
  const Storage = builtinModule('async_hooks')?.AsyncLocalStorage;
  // On workerd, a store ends with its request.
  if (!Storage || IS_WORKERD) return 'needless';
  const probe = new Storage<boolean>();
  const isEmpty = (context: AsyncContext): boolean =>
    !context.runInAsyncScope(() => probe.getStore());

  if (isEmpty(withoutStores(probe.run(true, currentContext)))) {
    probe.disable();
    return 'needless';
  }
  async function tryEach(): Promise<AsyncContext | undefined> {
    for (const way of WAYS) {
      let context: AsyncContext | undefined;
      try {
        await probe.run(true, () => way(() => (context = currentContext())));
      } catch {
        // The runtime lacks or forbids this one.
      }
      if (context && isEmpty(context)) return context;
    }
    return undefined;
  }
  return tryEach().finally(() => probe.disable());
}
