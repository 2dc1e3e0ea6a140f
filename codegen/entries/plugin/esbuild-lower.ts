import type { PluginBuild } from 'esbuild';
import { ts } from '../../project/typescript.js';
import type { Inliner } from './inliner.js';
import { needsLowering } from './lower.js';
import { fileOf } from './module-id.js';

const JSX_PRAGMA = /@jsx(?:Frag|ImportSource|Runtime)?[ \t]+[^\s*]+/g;

/**
 * A processor's decorator may have to run, and for ESNext esbuild would leave it as it is. This
 * compiles the decorators of such a module alone. Both texts end in their source map.
 */
export async function lowerForEsbuild(
  code: string,
  path: string,
  inliner: Inliner,
  { esbuild, initialOptions: { target = 'esnext', supported } }: PluginBuild,
): Promise<string> {
  const isESNext = [target].flat().every((each) => each.toLowerCase() === 'esnext');
  const isChosen = supported?.decorators !== undefined;
  if (!isESNext || isChosen || !inliner.isProcessed(fileOf(path))) return code;
  const { options } = inliner.generator.project.config;
  const isTypeScript = /\.[cm]?tsx?$/.test(path);
  const experimentalDecorators = isTypeScript && !!options.experimentalDecorators;
  if (!needsLowering(code, path, experimentalDecorators)) return code;

  const hasFields = (options.target ?? ts.ScriptTarget.ES2022) >= ts.ScriptTarget.ES2022;
  const useDefineForClassFields = options.useDefineForClassFields ?? hasFields;
  const lowered = await esbuild.transform(code, {
    loader: !isTypeScript ? 'jsx' : path.endsWith('x') ? 'tsx' : 'ts',
    sourcefile: path,
    sourcemap: 'inline',
    supported: { decorators: false },
    // JSX and unused imports are left to the build, which knows its own settings.
    jsx: 'preserve',
    banner: (code.match(JSX_PRAGMA) ?? []).map((pragma) => `/* ${pragma} */`).join(''),
    tsconfigRaw: {
      compilerOptions: {
        experimentalDecorators,
        useDefineForClassFields,
        verbatimModuleSyntax: true,
      },
    },
  });
  return lowered.code;
}
