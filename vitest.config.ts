import { defineConfig } from 'vitest/config';
import { behaviourProjects } from './test/behaviour/projects.js';

/** Loading the TypeScript compiler and warming it up takes longer than most of these tests. */
const USING_THE_COMPILER = ['test/{codegen,demo,docs,types}/**/*.test.ts', 'test/*/types.test.ts'];

const ELSEWHERE = ['test/system/**', 'test/behaviour/**', '**/node_modules/**'];

// The compiler is slow on a busy machine.
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // By default one core is left free, which on two cores doubles the time.
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'compiler',
          include: USING_THE_COMPILER,
          exclude: ELSEWHERE,
          isolate: false,
          setupFiles: ['test/support/fresh-modules.ts'],
          ...timeouts,
        },
      },
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.{ts,tsx}'],
          exclude: [...USING_THE_COMPILER, ...ELSEWHERE],
          ...timeouts,
        },
      },
      ...behaviourProjects,
    ],
  },
});
