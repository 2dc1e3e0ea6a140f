import type * as core from '../../src/core/internal.js';

// The names by which the bus finds generated code. The compiler holds them to the core's own,
// which we do not import, so that the generator loads neither the bus nor RxJS.

export const INLINE_BINDINGS: typeof core.INLINE_BINDINGS = 'apollo-rxbus:1';
export const INLINE_EXTENSIONS: typeof core.INLINE_EXTENSIONS = 'apollo-rxbus:extensions';
export const ATTACHED: typeof core.ATTACHED = 'apollo-rxbus:attached';
