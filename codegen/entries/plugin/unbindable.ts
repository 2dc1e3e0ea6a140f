import { error, type Diagnostic } from '../../shared/diagnostic.js';
import type { Handler, SubscriberModule } from '../../shared/model.js';
import type { EmbeddedUses } from '../../generate/processing/embedded-uses.js';
import { locationAt } from '../../project/location.js';
import { ts } from '../../project/typescript.js';
import { looksLikeOurs } from '../../generate/scan/class-reader.js';
import { decoratorsIn } from '../../syntax/decorators.js';
import { DECORATOR_NAME } from './module-id.js';

// Handlers that the plugin cannot bind. Each has to stop the build, or it would stay unbound.

/** Our decorators, and processors', in the scripts of a component or a page. */
export function checkEmbedded(
  file: string,
  code: string,
  uses: EmbeddedUses | undefined,
): Diagnostic[] {
  const blocks = [
    ...code.matchAll(/<script\b(?:"[^"]*"|'[^']*'|[^<>"'])*>([^]*?)(?:<\/script|$)/dg),
  ];
  const frontMatter = /^[ \t]*---([^]*?)^---/dm.exec(file.endsWith('.astro') ? code : '');
  const spans = [...blocks, ...(frontMatter ? [frontMatter] : [])].map((it) => it.indices![1]!);
  // A bundler may hand over the script alone.
  const isBare = !spans.length && !/^\s*</.test(code);
  const parts = (isBare ? [[0, code.length] as const] : spans).map(([start, end]) => ({
    start,
    text: code.slice(start, end),
  }));
  if (!parts.some(({ text }) => DECORATOR_NAME.test(text) || uses?.mayBeIn(text))) return [];
  const starts = new Map(
    parts.map(({ start, text }) => [
      ts.createSourceFile('script.ts', text, ts.ScriptTarget.Latest, true),
      start,
    ]),
  );
  const scripts = [...starts.keys()];
  const report = (node: ts.Node, message: string): Diagnostic => {
    const offset = starts.get(node.getSourceFile())! + node.getStart();
    const markup = ts.createSourceFile(file, code, ts.ScriptTarget.Latest, false);
    return error('embedded-script', locationAt(markup, offset), message);
  };
  const unbound =
    'the plugin cannot bind a class in this kind of file; move the class to a .ts file, or use bus.on()';
  return [
    ...scripts
      .flatMap(decoratorsIn)
      .filter(looksLikeOurs)
      .map((node) => report(node, unbound)),
    ...[...(uses?.find(file, scripts) ?? [])].map(([node, { processor, spec }]) =>
      report(
        node,
        `the processor "${processor.name}" cannot read ${spec.name} in this kind of file; move the declaration to a .ts file`,
      ),
    ),
  ];
}

/** Compares a module as it was written with what an earlier plugin made of it. */
export function checkNotCompiled(
  written: SubscriberModule | undefined,
  given: SubscriberModule | undefined,
  code: string,
): Diagnostic[] {
  const left = handlersOf(given);
  const lost = handlersOf(written).find(({ method, payload }) => {
    const same = left.filter((each) => each.method === method);
    // A method may also have been removed on purpose.
    if (!same.length) return !left.length && code.includes(method) && DECORATOR_NAME.test(code);
    return payload.isTyped && !same.some((each) => each.payload.isTyped);
  });
  const message =
    'another plugin or loader compiled this file first, and its decorators or types are gone; put apollo() before it';
  return lost ? [error('already-compiled', lost.location, message)] : [];
}

function handlersOf(module: SubscriberModule | undefined): Handler[] {
  const all = module?.classes.flatMap(({ handlers }) => handlers) ?? [];
  return all.filter(({ inherited }) => !inherited);
}
