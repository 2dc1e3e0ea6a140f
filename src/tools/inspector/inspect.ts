import { Apollo, type SubscriptionBinder } from '../../core/index.js';
import { check, checkFunction, readOptions } from '../../core/internal.js';
import { History } from './history.js';
import { showPanel } from './panel.js';
import { printTrees } from './terminal.js';

export interface InspectOptions {
  /** The element that the panel fills. Default: it floats in a corner of the page. */
  container?: Element | undefined;
  /** Takes the trees as text, in place of a panel. Default, where there is no page: `console.log`. */
  print?: ((text: string) => void) | undefined;
}

/**
 * Shows what becomes of each event: in a panel on a page, and as a tree in a terminal.
 * Unbind the result to stop.
 *
 * @example
 * if (import.meta.env.DEV) inspect(Apollo.get());
 */
export function inspect(bus: Apollo, options?: InspectOptions): SubscriptionBinder {
  check(bus instanceof Apollo, 'bus', 'an Apollo');
  const { container, print } = readOptions(options, {
    container: (value: Partial<Element> | null, name) => check(value?.append, name, 'an element'),
    print: checkFunction,
  });
  const history = new History(bus);
  // With no hooks, this is only a handle.
  const binder = bus.use({});
  binder.add(history.start());
  if (print || typeof document === 'undefined') {
    binder.add(printTrees(history, print ?? ((text) => console.log('%s', text))));
  } else {
    binder.add(showPanel(bus, history, container));
  }
  return binder;
}
