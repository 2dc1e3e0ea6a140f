export * from '../../processors/api/api.js';
export { testProcessor } from './test-processor.js';
