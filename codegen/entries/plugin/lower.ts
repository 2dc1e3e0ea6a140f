import type { UnpluginOptions } from 'unplugin';
import { ts } from '../../project/typescript.js';
import { walk } from '../../project/walk.js';
import type { Inliner } from './inliner.js';
import { fileOf, SCRIPT_ID } from './module-id.js';
import { PLUGIN_NAME } from './report.js';

/**
 * A processor's decorator may have to run, and no engine runs standard decorators or `accessor`.
 * This compiles those that are left in a module with processors' decorators. It goes before Vite's
 * compiler, which does not understand them, and after the compiler that another bundler is given,
 * which leaves them only if its target is ESNext.
 */
export function lowerHooks(inliner: () => Inliner, enforce: 'pre' | 'post'): UnpluginOptions {
  return {
    name: `${PLUGIN_NAME}:lower`,
    enforce,
    transform: {
      filter: { id: SCRIPT_ID, code: /@|\baccessor\b/ },
      handler(code, id) {
        const file = fileOf(id);
        if (!inliner().isProcessed(file)) return undefined;
        const { options } = inliner().generator.project.config;
        // After another compiler the code is JavaScript, with its fields and imports settled.
        return enforce === 'pre'
          ? lower(code, file, options)
          : lower(code, file.replace(/\.([cm]?)ts(x?)$/, '.$1js$2'), {});
      },
    },
  };
}

/** Whether the code has standard decorators or `accessor`. */
export function needsLowering(code: string, fileName: string, isLegacy: boolean): boolean {
  let isNeeded = false;
  walk(ts.createSourceFile(fileName, code, ts.ScriptTarget.Latest), (node) => {
    isNeeded ||= node.kind === ts.SyntaxKind.AccessorKeyword || (ts.isDecorator(node) && !isLegacy);
    return !isNeeded;
  });
  return isNeeded;
}

function lower(
  code: string,
  fileName: string,
  options: ts.CompilerOptions,
): { code: string; map: string } | undefined {
  const isLegacy = !!options.experimentalDecorators;
  if (!needsLowering(code, fileName, isLegacy)) return undefined;

  const { target = ts.ScriptTarget.ES2022 } = options;
  const { outputText, sourceMapText } = ts.transpileModule(code, {
    fileName,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Preserve,
      jsx: ts.JsxEmit.Preserve,
      sourceMap: true,
      inlineSources: true,
      experimentalDecorators: isLegacy,
      emitDecoratorMetadata: isLegacy && options.emitDecoratorMetadata,
      verbatimModuleSyntax: options.verbatimModuleSyntax,
      useDefineForClassFields: options.useDefineForClassFields ?? target >= ts.ScriptTarget.ES2022,
    },
  });
  const map = { ...(JSON.parse(sourceMapText!) as object), sources: [fileName] };
  return {
    code: outputText.replace(/^\/\/# sourceMappingURL=.*$(?![^])/m, ''),
    map: JSON.stringify(map),
  };
}
