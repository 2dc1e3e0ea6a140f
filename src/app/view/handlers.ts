import {
  checkBoolean,
  checkDuration,
  DELIVERY_RULES,
  readOptions,
  type ExtensionContext,
} from '../../core/internal.js';
import type { HandlerBinding, ListenOptions, LongClickOptions, Method } from './bindings.js';
import { delegate } from './delegate.js';
import { listen } from './listen.js';
import { delegateLongPress } from './long-press.js';
import type { Root } from './roots.js';

const LONG_PRESS_MS = 500;

/** What `onError` sees as the payload. */
interface Occurrence {
  readonly event: Event;
  readonly element: EventTarget;
}

export function isGlobal(selector: string | undefined): selector is 'window' | 'document' {
  return selector === 'window' || selector === 'document';
}

/** Delivers a DOM event to a method, as the bus delivers its own. Gives the function that stops it. */
export function startHandler(
  target: object,
  name: string,
  root: Root | undefined,
  binding: HandlerBinding,
  context: ExtensionContext,
): () => void {
  const { preventDefault, duration = LONG_PRESS_MS, ...delivery } = readHandlerOptions(binding);
  const call = ({ event, element }: Occurrence): unknown => {
    const method = binding.privateMethod ?? (Reflect.get(target, binding.method) as Method);
    return method.call(target, event, element);
  };
  const receive = context.receiver(name, call, delivery);
  const listener = (event: Event, element: EventTarget): void => {
    if (preventDefault) event.preventDefault();
    receive(event.type, { event, element });
  };

  const { selector } = binding;
  if (!isGlobal(selector)) {
    if ('longPress' in binding) return delegateLongPress(root!, selector, duration, listener);
    return delegate(root!, binding.event, selector, listener);
  }
  const page = root ? (root.ownerDocument ?? root) : document;
  const source = selector === 'window' ? page.defaultView! : page;
  if ('longPress' in binding) {
    return delegateLongPress(page, undefined, duration, (event) => listener(event, source));
  }
  return listen(source, binding.event, (event) => listener(event, source));
}

function readHandlerOptions(binding: HandlerBinding): ListenOptions & LongClickOptions {
  const { backpressure, observeOn } = DELIVERY_RULES;
  // Whatever the bus's main scheduler is: only a call during the event can cancel or stop it.
  const defaults = { observeOn: 'immediate' } as const;
  if ('longPress' in binding) {
    return readOptions(
      binding.options,
      { backpressure, observeOn, duration: checkDuration },
      defaults,
    );
  }
  return readOptions(
    binding.options,
    { backpressure, observeOn, preventDefault: checkBoolean },
    defaults,
  );
}
