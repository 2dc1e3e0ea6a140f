import apollo from 'apollo-rxbus/vite';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import ts from 'typescript';

// One suite, run once for each output and decorator mode, always on really generated bindings.

const CLI = join(import.meta.dirname, '../../dist/codegen/entries/cli/main.js');
const MODES = { standard: 'tsconfig.json', legacy: 'tsconfig.legacy.json' };

/** Compiles decorators as `tsc` does, which Vite does not do for standard ones. */
function typescript(mode: string) {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    experimentalDecorators: mode === 'legacy',
    sourceMap: true,
  };
  return {
    name: 'typescript',
    enforce: 'pre' as const,
    transform(code: string, fileName: string) {
      if (!fileName.includes('/behaviour/subscribers/')) return;
      const { outputText, sourceMapText } = ts.transpileModule(code, { compilerOptions, fileName });
      return { code: outputText, map: sourceMapText };
    },
  };
}

function central(project: string, out: string) {
  return {
    name: 'generate',
    buildStart: () =>
      void execFileSync(process.execPath, [CLI, 'generate', '--project', project, '--out', out]),
  };
}

export const behaviourProjects = Object.entries(MODES).flatMap(([mode, tsconfig]) =>
  (['central', 'inline'] as const).map((output) => {
    const name = `${output}-${mode}`;
    const project = join(import.meta.dirname, tsconfig);
    const out = join(import.meta.dirname, 'generated', name, 'apollo.generated.ts');
    return {
      plugins: [
        output === 'inline' ? apollo({ project, out }) : central(project, out),
        typescript(mode),
      ],
      test: {
        name,
        include: ['test/behaviour/*.test.ts'],
        env: { BEHAVIOUR_BINDER: out, BEHAVIOUR_OUTPUT: output },
        testTimeout: 120_000,
      },
    };
  }),
);
