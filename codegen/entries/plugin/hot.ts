import { fileURLToPath } from 'node:url';
import MagicString from 'magic-string';
import type { Plugin } from 'vite';
import { INLINE_BINDINGS } from '../../shared/binder-format.js';
import { DEFINITIONS } from '../../../src/tools/hot/install.js';
import { quote } from '../../syntax/printing.js';
import { isOurFile, PACKAGE_NAME } from '../../project/packages.js';
import { absolutePath, isInside, isInstalled } from '../../project/paths.js';
import { fileOf, SCRIPT_ID } from './module-id.js';
import { PLUGIN_NAME } from './report.js';

const RUNTIME = `virtual:${PACKAGE_NAME}/hot`;
/** Apart, so that an app with no router loads none. */
const ROUTER_RUNTIME = `${RUNTIME}-router`;
const ROUTER_IMPORT = new RegExp(`from ["']${PACKAGE_NAME}/router["']`);

/** An ESTree node, as far as it is read here. */
interface Node {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly superClass?: unknown;
  readonly id?: { readonly name?: string } | null;
  readonly body?: unknown;
  readonly declaration?: Node | null;
}

/**
 * Makes a page's modules tell the hot runtime of their classes. A class without handlers counts
 * too: it may be a subscriber's base or subclass, or a payload. This runs on compiled JavaScript.
 */
export function hotPlugin(): Plugin {
  /** A module that has lost its last class still has to say that it ran. */
  const reporting = new Set<string>();
  return {
    name: `${PLUGIN_NAME}:hot`,
    enforce: 'post',
    apply: 'serve',
    applyToEnvironment: ({ config }) => config.consumer === 'client' && config.server.hmr !== false,
    resolveId: (id) => (id === RUNTIME || id === ROUTER_RUNTIME ? `\0${id}` : undefined),
    load(id) {
      if (id === `\0${RUNTIME}`) return runtimeCode(this.environment.config.base);
      return id === `\0${ROUTER_RUNTIME}` ? routerRuntimeCode() : undefined;
    },
    transform: {
      filter: { id: SCRIPT_ID },
      handler(code, id) {
        const file = fileOf(id);
        const isDependency =
          isInstalled(file) || isOurFile(file) || isInside(this.environment.config.cacheDir, file);
        if (isDependency || id.startsWith('\0') || file.includes('/vite/dist/client/'))
          return undefined;
        const usesRouter = ROUTER_IMPORT.test(code);
        if (!reporting.has(id) && !usesRouter && !/\bclass\b/.test(code)) return undefined;
        let program: Node;
        try {
          program = this.parse(code);
        } catch {
          // Vite or the browser will say what is wrong with it.
          return undefined;
        }
        // A classic script, such as a service worker, cannot read `import.meta`.
        if (/[?&]type=classic\b/.test(id) || !isModule(program, code)) return undefined;
        const result = reportClasses(code, program);
        if (usesRouter) result.append(`\nimport '${ROUTER_RUNTIME}';`);
        if (!result.hasChanged() && !reporting.has(id)) return undefined;
        reporting.add(id);
        result.append(`\n;${report()};`);
        if (code.includes(INLINE_BINDINGS)) result.append(`\nimport '${RUNTIME}';`);
        return { code: result.toString(), map: result.generateMap({ hires: 'boundary' }) };
      },
    },
  };
}

function runtimeCode(base: string): string {
  return [
    `import { Apollo } from '${PACKAGE_NAME}';`,
    `import { install } from ${runtimeFile('install')};`,
    `install(Apollo, import.meta.hot, location.origin + ${quote(base)});`,
  ].join('\n');
}

function routerRuntimeCode(): string {
  return [
    `import '${RUNTIME}';`,
    `import { Apollo } from '${PACKAGE_NAME}';`,
    `import * as routing from '${PACKAGE_NAME}/router';`,
    `import { followRouters } from ${runtimeFile('routers')};`,
    'followRouters(new Apollo(), routing);',
  ].join('\n');
}

function runtimeFile(name: string): string {
  const url = new URL(`../../../src/tools/hot/${name}.js`, import.meta.url);
  return quote(absolutePath(fileURLToPath(url)));
}

/** Code with no import and no export can share no class with a subscriber. */
function isModule({ body }: Node, code: string): boolean {
  return (
    code.includes('import.meta.hot') ||
    (body as Node[]).some(({ type }) => /^(Import|Export)/.test(type))
  );
}

function reportClasses(code: string, program: Node): MagicString {
  const result = new MagicString(code);
  const statements = new Set((program.body as Node[]).map((each) => each.declaration ?? each));
  /** `name` is what a class would be called there; there is none inside a function or a class. */
  const places: { node: Node; name: string | undefined }[] = [{ node: program, name: 'default' }];
  for (const { node, name } of places) {
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    const own = name && (node.id?.name ?? name);
    if (isClass) {
      // The text of any other class stays as it is where it can: it may be sent to a worker.
      const mayHaveHandlers =
        !!node.superClass || code.slice(node.start, node.end).includes(INLINE_BINDINGS);
      if (!mayHaveHandlers && node.id && node.type === 'ClassDeclaration' && statements.has(node)) {
        result.appendLeft(node.end, `;${report(own!, quote(own!))};`);
      } else if (own || mayHaveHandlers) {
        const call = own ? report('this', quote(own)) : report('this');
        result.appendLeft((node.body as Node).start + 1, ` static { ${call}; }`);
      }
    }
    const inner = isClass || node.type.includes('Function') ? undefined : own;
    for (const child of Object.values(node).flat() as (Node | null)[]) {
      if (typeof child?.type === 'string') places.push({ node: child, name: inner });
    }
  }
  return result;
}

function report(...details: string[]): string {
  // A module may have a `Symbol` of its own.
  const list = `globalThis[globalThis.Symbol.for(${quote(DEFINITIONS)})]`;
  return `(${list} ??= []).push([${['import.meta.url', ...details].join(', ')}])`;
}
