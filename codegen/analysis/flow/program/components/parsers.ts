import { createRequire } from 'node:module';
import type { Span } from '../../../../shared/model.js';

// The parsers are loaded from the user's project, so they know the syntax that it builds with.

/** Where a component has code. */
export interface ComponentCode {
  readonly scripts: readonly Span[];
  /** The expressions of its markup. */
  readonly expressions: readonly Span[];
  /** Vue's event handlers, which may be several statements. */
  readonly statements: readonly Span[];
  /** The `lang` of a script. */
  readonly language: string | undefined;
}

/** What we read of Vue's tree. */
interface VueNode {
  readonly loc: { readonly start: { offset: number }; readonly end: { offset: number } };
  readonly name?: string;
  readonly lang?: string;
  readonly content?: VueNode | string;
  readonly children?: readonly VueNode[];
  readonly props?: readonly VueNode[];
  readonly exp?: VueNode;
  readonly forParseResult?: { readonly source: VueNode };
  readonly ast?: VueNode;
}

interface VueCompiler {
  readonly version?: string;
  parse(
    text: string,
    options: { sourceMap: false },
  ): {
    descriptor: Record<'script' | 'scriptSetup' | 'template', VueNode | null>;
    errors: (Error & { loc?: unknown })[];
  };
}

interface SvelteCompiler {
  parse(text: string): { html: object; instance?: SvelteScript; module?: SvelteScript };
}

interface SvelteScript extends Span {
  readonly content: Span;
}

/** A script or a style, in pieces. The first alternative passes over comments. */
const EMBEDDED =
  /<!--[^]*?-->|(<(script|style)(?:\s(?:"[^"]*"|'[^']*'|[^'"<>])*)?(?<!\/)>)([^]*?)(?=<\/\2\s*>)/g;

/** Throws an error whose message says why the component cannot be read. */
export function findCode(file: string, text: string): ComponentCode {
  return file.endsWith('.vue')
    ? findInVue(load(file, 'vue/compiler-sfc') as VueCompiler, text)
    : findInSvelte(load(file, 'svelte/compiler') as SvelteCompiler, text);
}

/** As many spaces, with the line ends kept. */
export function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

function load(file: string, compiler: string): unknown {
  try {
    return createRequire(file)(compiler);
  } catch (cause) {
    throw new Error(`${compiler} cannot be loaded from its folder`, { cause });
  }
}

function findInVue(compiler: VueCompiler, text: string): ComponentCode {
  if (!compiler.version) throw new Error('it takes Vue 3 or later');
  const { descriptor, errors } = compiler.parse(text, { sourceMap: false });
  // An error with no place only says that the file is empty.
  const problem = errors.find(({ loc }) => loc);
  if (problem) throw problem;

  const spanOf = ({ loc }: VueNode): Span => ({ start: loc.start.offset, end: loc.end.offset });
  const expressions: Span[] = [];
  const statements: Span[] = [];
  const nodes = [...(descriptor.template?.ast?.children ?? [])];
  for (const { children = [], props = [], content } of nodes) {
    nodes.push(...children);
    if (typeof content === 'object') expressions.push(spanOf(content));
    for (const { name, exp, forParseResult } of props) {
      if (forParseResult) expressions.push(spanOf(forParseResult.source));
      // `v-for` and `v-slot` declare names, in a syntax of their own.
      if (!exp || name === 'for' || name === 'slot') continue;
      const isHandler = name === 'on' && !/^\s*(\{|function\b)/.test(exp.content as string);
      (isHandler ? statements : expressions).push(spanOf(exp));
    }
  }
  const scripts = [descriptor.script, descriptor.scriptSetup].filter((script) => !!script);
  return { scripts: scripts.map(spanOf), expressions, statements, language: scripts[0]?.lang };
}

function findInSvelte(compiler: SvelteCompiler, text: string): ComponentCode {
  // Svelte's parser expects that a preprocessor has turned these into plain JavaScript and CSS.
  const markup = text.replace(EMBEDDED, (whole, open?: string, _name?, content?: string) =>
    open ? open + blank(content!) : whole,
  );
  const { html, instance, module } = compiler.parse(markup);
  const scripts = [module, instance].filter((script) => !!script);
  const openingTags = scripts.map(({ start, content }) => text.slice(start, content.start));
  return {
    scripts: scripts.map(({ content, end }) => ({
      start: content.start,
      end: text.lastIndexOf('</', end - 1),
    })),
    expressions: expressionsIn(html),
    statements: [],
    language: /\slang=["']?(\w+)/.exec(openingTags.join())?.[1],
  };
}

/** The outermost JavaScript expressions in Svelte's tree, whose other nodes differ by version. */
function expressionsIn(tree: object): Span[] {
  const expressions: Span[] = [];
  const nodes = new Set<Partial<Span & { type: string }>>([tree]);
  for (const node of nodes) {
    const { type = '', start, end } = node;
    if (/(Expression|^Identifier|^TemplateLiteral)$/.test(type) && start && end) {
      expressions.push({ start, end });
      continue;
    }
    for (const child of Object.values<unknown>(node)) {
      if (typeof child === 'object' && child) nodes.add(child);
    }
  }
  return expressions;
}
