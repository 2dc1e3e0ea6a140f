import type { Reference, Value } from '../../api/api.js';
import type { ActualType, DeclaredType } from './dom-types.js';

/** One `@View`. */
export interface ViewUse {
  readonly kind: 'view';
  readonly owner: Reference;
  /** Nearest first. */
  readonly bases: readonly Reference[];
  readonly path: string;
  readonly html: string;
  /** The type of each of the template's elements, in their order. */
  readonly elementTypes: readonly ActualType[];
}

interface Member {
  readonly owner: Reference;
  readonly name: string;
  /** What the decorator records at run time, for `bind` to compare. */
  readonly mark: string;
  readonly selector: string | undefined;
  readonly selectorAt: Reference;
  /** What it declares its elements to be, if it takes any. */
  readonly element: Declaration | undefined;
}

export interface Declaration {
  readonly type: DeclaredType;
  readonly at: Reference;
}

/** One `@BindView` or `@BindViews`. */
export interface FieldUse extends Member {
  readonly kind: 'field';
  readonly find: 'required' | 'optional' | 'nullable' | 'all';
}

/** One `@On`, `@OnClick` or `@OnLongClick`. */
export interface HandlerUse extends Member {
  readonly kind: 'handler';
  /** The DOM event that the method is given. */
  readonly event: string;
  readonly isLongPress: boolean;
  readonly options: Value;
  /** Missing if the method takes no event, or the DOM has none of that name. */
  readonly eventTypes: { readonly actual: ActualType; readonly declared: Declaration } | undefined;
}

export type MemberUse = FieldUse | HandlerUse;
