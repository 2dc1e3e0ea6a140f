import { error, type Diagnostic } from '../diagnostic.js';
import type { Handler, SubscriberModule } from '../model.js';
import { locationAt } from '../project/location.js';
import { ts } from '../project/typescript.js';
import { looksLikeOurs } from '../scan/class-reader.js';
import { decoratorsIn } from '../scan/decorators.js';
import { DECORATOR_NAME } from './module-id.js';

// Handlers that the plugin cannot bind. Each has to stop the build, or it would stay unbound.

/** Our decorators in the scripts of a component or a page. */
export function checkEmbedded(file: string, code: string): Diagnostic[] {
  if (!DECORATOR_NAME.test(code)) return [];
  const markup = ts.createSourceFile(file, code, ts.ScriptTarget.Latest, false);
  const blocks = [
    ...code.matchAll(/<script\b(?:"[^"]*"|'[^']*'|[^<>"'])*>([^]*?)(?:<\/script|$)/dg),
  ];
  const frontMatter = /^[ \t]*---([^]*?)^---/dm.exec(file.endsWith('.astro') ? code : '');
  const spans = [...blocks, ...(frontMatter ? [frontMatter] : [])].map((it) => it.indices![1]!);
  // A bundler may hand over the script alone.
  const isBare = !spans.length && !/^\s*</.test(code);
  const message =
    'the plugin cannot bind a class in this kind of file; move the class to a .ts file, or use bus.on()';
  return (isBare ? [[0, code.length] as const] : spans).flatMap(([start, end]) => {
    const text = code.slice(start, end);
    return decoratorsIn(ts.createSourceFile('script.ts', text, ts.ScriptTarget.Latest, true))
      .filter(looksLikeOurs)
      .map((node) =>
        error('embedded-script', locationAt(markup, start + node.getStart()), message),
      );
  });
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
  return module?.classes.flatMap(({ handlers }) => handlers) ?? [];
}
