import type { Processor } from '../api/api.js';
import { factory } from './factory/processor.js';
import { router } from './router/processor.js';
import { view } from './view/processor.js';

/** Each is on in a project that imports its decorators. */
export const BUILT_IN: readonly Processor[] = [factory, router, view];
