import type { Processor } from '../processor/api.js';

/** Each is on in a project that imports its decorators. */
export const BUILT_IN: readonly Processor[] = [];
