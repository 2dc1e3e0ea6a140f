export { nextEvent } from './next-event.js';
export { track } from './track.js';

export type { Run } from './run.js';
export type { TrackOptions } from './track.js';
