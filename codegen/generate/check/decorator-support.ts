import { warning, type Diagnostic, type Location } from '../../shared/diagnostic.js';
import { locationAt } from '../../project/location.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import { absolutePath, findUp } from '../../project/paths.js';
import type { Config } from '../../project/config.js';
import { readSourceText } from '../../project/source-text.js';
import { ts } from '../../project/typescript.js';

/** Bundlers that leave standard decorators as they are, from this major version on. */
const BUNDLERS = [
  // Given a folder, Vite builds another project.
  { name: 'vite', since: 8, plugin: 'vite', command: /(?:^| )vite(?: build| dev)?(?:$| [-&])/ },
  { name: 'tsdown', since: 0, plugin: 'rollup', command: /(?:^| )tsdown(?:$| )/ },
  { name: 'rolldown', since: 0, plugin: 'rollup', command: /(?:^| )rolldown(?:$| )/ },
];

const CONFIG_EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

/** Our plugin, another compiler, or a shared configuration that may hold either. */
const MAY_COMPILE =
  /apollo-rxbus\/|babel|swc|angular|decorator|plugin-typescript|(?:from |require\()['"]\./i;

const COMPILERS =
  /\b(vite|esbuild|tsx|ts-node|tsup|tsdown|webpack|rollup|rolldown|rspack|parcel|swc|babel|next|angular|nestjs|bun|deno)\b/;

/** Such as `node --watch src/main.ts`, with no loader. */
const BARE_NODE =
  /(?:^| )node(?: --(?!import|require|loader|experimental-loader)\S+)* (?:\S*\/)?(?:main|index|server|app)\.[cm]?ts\b/;

interface Manifest {
  readonly version?: string;
  readonly scripts?: Record<string, string>;
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

const LEFT = 'leaves standard decorators in its output, where they are a SyntaxError';

/** Without the plugin, the project's own compiler has to turn decorators into code that runs. */
export function checkDecoratorSupport(config: Config): Diagnostic[] {
  const stripping = checkTypeStripping(config);
  if (stripping.length || config.options.experimentalDecorators) return stripping;
  return [...checkTarget(config), ...BUNDLERS.flatMap((each) => checkBundler(each, config.folder))];
}

/** Node runs TypeScript by erasing its types, and knows no decorators of either kind. */
function checkTypeStripping({ file, folder, options }: Config): Diagnostic[] {
  const manifest = absolutePath(folder, 'package.json');
  const { scripts = {}, dependencies, devDependencies } = readManifest(manifest);
  const commands = Object.values(scripts);
  const emits = !options.noEmit && !options.emitDeclarationOnly;
  const isCompiled =
    (emits && commands.some((each) => /\btsc\b/.test(each))) ||
    COMPILERS.test(
      [...commands, ...Object.keys({ ...dependencies, ...devDependencies })].join(' '),
    );
  const isRunByNode = commands.some((each) => BARE_NODE.test(each));
  if (!options.erasableSyntaxOnly || (isCompiled && !isRunByNode)) return [];
  const message =
    'with "erasableSyntaxOnly", Node runs the sources as they are, and stops at the first decorator; ' +
    'run them with tsx, compile them with tsc, or use bus.on() in place of @Receive';
  return [warning('uncompiled-decorators', placeOf(file, /"erasableSyntaxOnly"/), message)];
}

function checkTarget({ file, options }: Config): Diagnostic[] {
  const { target, noEmit, emitDeclarationOnly, useDefineForClassFields } = options;
  // TypeScript compiles decorators for any target if it has to compile fields.
  const leaves = target === ts.ScriptTarget.ESNext && useDefineForClassFields !== false;
  if (!leaves || noEmit || emitDeclarationOnly) return [];
  const message = `with "target": "esnext", tsc ${LEFT}; set "target" to "es2022"`;
  return [warning('uncompiled-decorators', placeOf(file, /"target"\s*:\s*"esnext"/i), message)];
}

function checkBundler(
  { name, since, plugin, command }: (typeof BUNDLERS)[number],
  folder: string,
): Diagnostic[] {
  const manifest = absolutePath(folder, 'package.json');
  const configFile = CONFIG_EXTENSIONS.map((each) =>
    absolutePath(folder, `${name}.config.${each}`),
  ).find(readSourceText);
  const scripts = Object.values(readManifest(manifest).scripts ?? {});
  const script = scripts.find((each) => command.test(each));
  if (configFile ? MAY_COMPILE.test(readSourceText(configFile)!.text) : !script) return [];
  // That configuration is not read here.
  if (script && / (?:-c|--config)[ =][^-]/.test(script)) return [];
  const installed = findUp(folder, `node_modules/${name}/package.json`);
  if (!installed || !(parseInt(readManifest(installed).version ?? '') >= since)) return [];
  const mend = `add the plugin from ${PACKAGE_NAME}/${plugin}, or set "experimentalDecorators" in the tsconfig`;
  return [warning('uncompiled-decorators', configFile ?? manifest, `${name} ${LEFT}; ${mend}`)];
}

/** The whole file if the text is not in it, as when a tsconfig inherits a setting. */
function placeOf(file: string, pattern: RegExp): Location | string {
  const text = readSourceText(file)?.text ?? '';
  const offset = text.search(pattern);
  return offset < 0 ? file : locationAt(ts.parseJsonText(file, text), offset);
}

function readManifest(file: string): Manifest {
  // The compiler's reader does not throw on a file that is half typed.
  return (ts.parseConfigFileTextToJson(file, readSourceText(file)?.text ?? '').config ??
    {}) as object;
}
