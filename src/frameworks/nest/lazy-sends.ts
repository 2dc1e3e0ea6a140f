import type { Apollo } from '../../core/index.js';
import { PORT, quoteTag, TagIndex, type CarriedEvent } from '../../core/internal.js';

/**
 * Keeps back what a lazy module's constructors send until `loadAndBind` ends, while the rest of the
 * app goes on. An awaited or sticky send goes at once, as its sender may depend on that.
 */
export async function holdSendsOf<T>(bus: Apollo, loadAndBind: () => Promise<T>): Promise<T> {
  const { AsyncLocalStorage } = process.getBuiltinModule('async_hooks');
  const isLoading = new AsyncLocalStorage<true>();
  const early: CarriedEvent[] = [];
  let release!: () => void;
  const bound = new Promise<void>((resolve) => (release = resolve));
  const hook = bus.use({
    send(given, next) {
      const event = given as CarriedEvent;
      // A request that comes too early rejects.
      if (!isLoading.getStore() || event.isRequest) return next();
      if (!event.awaited && !event.sticky) return bound.then(next);
      early.push(event);
      return next();
    },
  });
  const known = new Set(bus[PORT].receivers());
  try {
    return await isLoading.run(true, loadAndBind);
  } finally {
    hook.unbind();
    isLoading.disable();
    if (early.length > 0) warnOfMissed(bus, early, known);
    release();
    // Behind the held events, which so arrive before `load` resolves.
    await bound;
  }
}

function warnOfMissed(bus: Apollo, early: CarriedEvent[], known: Set<object>): void {
  for (const receiver of bus[PORT].receivers()) {
    const { name, tags, options } = receiver.handler;
    if (known.has(receiver)) continue;
    const index = new TagIndex<true>();
    for (const tag of tags) index.set(tag, true);
    const missed = early.find(
      ({ tag, sticky }) => index.match(tag).length > 0 && !(sticky && options.type !== 'normal'),
    );
    if (!missed) continue;
    const message = `apollo-rxbus: ${name} missed ${quoteTag(missed.tag)}, which was sent while its lazy module loaded; use send, which waits for binding, or send it after load()`;
    bus[PORT].warn({ code: 'nest-unbound', message, tag: missed.tag, receiver: name });
  }
}
