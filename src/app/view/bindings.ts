import type { ReceiveOptions } from '../../core/index.js';

// The shapes here are the contract with generated code, so a change may only add optional members.

export interface ListenOptions extends Pick<ReceiveOptions, 'backpressure' | 'observeOn'> {
  /** Cancels the browser's own action, also for an event that `backpressure` drops or delays. */
  preventDefault?: boolean | undefined;
}

export interface LongClickOptions extends Pick<ReceiveOptions, 'backpressure' | 'observeOn'> {
  /** How long the press lasts, in milliseconds. Default 500. */
  duration?: number | undefined;
}

/** One `@BindView` or `@BindViews`. */
export interface FieldBinding {
  readonly field: string;
  readonly selector: string;
  /** With no match, these throw, or give `undefined`, `null` and `[]`. */
  readonly find: 'required' | 'optional' | 'nullable' | 'all';
}

export type Method = (event: Event, element: EventTarget) => unknown;

/** One `@On`, `@OnClick` or `@OnLongClick`. */
export type HandlerBinding = {
  readonly method: string;
  /** Also `'window'` or `'document'`. Left out, it is the root. */
  readonly selector?: string;
  /** Set for a `#private` method, which cannot be found by its name. */
  readonly privateMethod?: Method;
} & (
  | { readonly event: string; readonly options?: ListenOptions }
  | { readonly longPress: true; readonly options?: LongClickOptions }
);
