import { warning, type Diagnostic } from '../../shared/diagnostic.js';
import type { SubscriberClass } from '../../shared/model.js';

/** Never an error: such a subclass still works, with the filter of its base. */
export function unfiltered(
  { name = 'this class', location }: SubscriberClass,
  method: string,
  cause: string,
  mend: string,
): Diagnostic {
  const message = `${method} is filtered by its base's type and not by the one that ${name} gives it, because ${cause}; ${mend}`;
  return warning('unfiltered-subclass', location, message);
}

/** The same for each method that the subclass gives another type. */
export function allUnfiltered(heir: SubscriberClass, cause: string, mend: string): Diagnostic {
  const methods = new Set(heir.handlers.map(({ method }) => method));
  return unfiltered(heir, [...methods].join(', '), cause, mend);
}
