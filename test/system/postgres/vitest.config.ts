import { defineConfig } from 'vitest/config';

// pg-boss needs a newer Node than the other tests run on, so node24.test.ts starts these.
export default defineConfig({
  test: {
    include: ['test/system/postgres/*.node24.ts'],
    fileParallelism: false,
    maxConcurrency: 8,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
