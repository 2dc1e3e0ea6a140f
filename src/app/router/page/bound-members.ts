import type { Apollo } from '../../../core/index.js';
import { PORT } from '../../../core/internal.js';

/** The names of what `bind` takes care of in a page. */
export interface BoundMembers {
  /** Methods that the bus or DOM events call. */
  readonly handlers: readonly string[];
  /** Those of `@BindView` and `@BindViews`. */
  readonly viewFields: readonly string[];
}

export function boundMembersOf(page: object, bus: Apollo): BoundMembers {
  try {
    const { methods, extensions } = bus[PORT].classOf(page);
    // Each is such as `total @BindView("#total")`.
    const views = extensions.flatMap(({ name, members }) => (name === 'view' ? members : []));
    const namesWith = (decorator: string): string[] =>
      views.filter((it) => it.includes(decorator)).map((it) => it.slice(0, it.indexOf(' @')));
    return {
      handlers: [...methods.flat().flatMap(({ method }) => method ?? []), ...namesWith(' @On')],
      viewFields: namesWith(' @BindView'),
    };
  } catch {
    // `bind` will tell of a stale binder, and a bus of the first release cannot be asked.
    return { handlers: [], viewFields: [] };
  }
}
