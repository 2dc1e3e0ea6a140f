import type { Plugin } from 'rollup';
import { absolutePath, isInstalled } from '../../project/paths.js';
import { ts } from '../../project/typescript.js';
import type { Inliner } from './inliner.js';
import { PLUGIN_NAME } from './report.js';

/**
 * `@rollup/plugin-typescript` compiles from disk when it loads a file, so no plugin gets to go
 * before it. It still checks subscribers and writes their declarations, but they are compiled here.
 */
export function subscriberCompiler(inliner: Inliner): Plugin {
  const taken = new Set<string>();
  let isNeeded = false;
  return {
    name: `${PLUGIN_NAME}:typescript`,
    buildStart({ plugins }) {
      isNeeded = plugins.some(({ name }) => name === 'typescript');
      taken.clear();
    },
    load: {
      order: 'pre',
      handler(id) {
        if (!isNeeded || !/^[^\0?]*\.[cm]?tsx?$/.test(id)) return null;
        const file = absolutePath(id);
        if (isInstalled(file) || !inliner.generator.analyzeModule(file).module) return null;
        taken.add(id);
        this.addWatchFile(id);
        return inliner.generator.project.files.read(file)!.text;
      },
    },
    transform(code, id) {
      if (!taken.has(id)) return null;
      const compilerOptions: ts.CompilerOptions = {
        ...inliner.generator.project.config.options,
        module: ts.ModuleKind.Preserve,
        sourceMap: true,
        inlineSourceMap: false,
        rewriteRelativeImportExtensions: false,
      };
      const { outputText, sourceMapText } = ts.transpileModule(code, {
        compilerOptions,
        fileName: id,
      });
      return {
        code: outputText.replace(/^\/\/# sourceMappingURL=.*$(?![^])/m, ''),
        map: sourceMapText,
      };
    },
  };
}
