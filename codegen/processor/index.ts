export * from './api.js';
export { testProcessor } from './test-processor.js';
