import type { Reference } from '../../api/api.js';

export const ENTRY = 'apollo-rxbus/factory';

export interface Definition {
  readonly factory: Reference;
  /** What the generated file exports it as. */
  readonly name: string;
}

export interface Provider {
  readonly type: Reference;
  readonly keys: readonly string[];
  /** Where the keys are written. */
  readonly place: Reference;
  readonly isLazy: boolean;
  readonly isShared: boolean;
}

/** A `defineFactory`, or with `provider` a `@Provide`, whose factory may be a library's. */
export interface Found extends Definition {
  readonly provider?: Provider;
}
