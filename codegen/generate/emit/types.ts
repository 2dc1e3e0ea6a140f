import type { Handler, SubscriberClass, Test, TypeText } from '../../shared/model.js';
import { HANDLER_KINDS } from '../../shared/handler-kinds/index.js';
import type { HandlerTypes, HandlerKind } from '../../shared/handler-kinds/handler-kind.js';
import { PACKAGE_NAME } from '../../project/packages.js';
import type { Scope } from './scope.js';
import { fits, indent, printLiteral, quote } from '../../syntax/printing.js';

const INSTANCE_TYPE = [
  '/** The instances of a class, with its type parameters at their constraints. */',
  'type Instance<Class extends { prototype: unknown }> = Class extends abstract new (',
  '  ...args: never',
  ') => infer Made',
  '  ? Made',
  "  : Class['prototype'];",
  '',
];

export interface TypeOptions {
  /** The file's name among all generated files that one program may see. */
  readonly key: string;
  /** Whether others see the project through declaration files, where private methods have no types. */
  readonly isLibrary: boolean;
}

/** The module augmentation that tells the compiler what each tag carries. */
export function emitTypes(
  subscribers: readonly SubscriberClass[],
  { key, isLibrary }: TypeOptions,
  scope: Scope,
): string[] {
  const sections = HANDLER_KINDS.flatMap((handlerKind) =>
    emitSection(handlerKind, subscribers, (subscriber, handler) =>
      typesOf(subscriber, handler, scope, isLibrary),
    ),
  );
  return [
    ...(sections.some((line) => line.includes('Instance<typeof ')) ? INSTANCE_TYPE : []),
    `declare module '${PACKAGE_NAME}' {`,
    '  interface GeneratedTypes {',
    `    ${quote(key)}: {`,
    ...indent(sections, 3),
    '    };',
    '  }',
    '}',
  ];
}

/** The names that a handler's types may bring into the file, which no import may hide. */
export function globalTypeNamesIn({ payload, resultType }: Handler): string[] {
  const pieces = [...(payload.type ?? []), ...(resultType ?? [])];
  return pieces.flatMap((piece) => (typeof piece === 'string' && piece.match(/\b[A-Z]\w*/g)) || []);
}

function emitSection(
  handlerKind: HandlerKind,
  subscribers: readonly SubscriberClass[],
  typesOf: (subscriber: SubscriberClass, handler: Handler) => HandlerTypes,
): string[] {
  const byTag = new Map<string, Set<string>>();
  for (const subscriber of subscribers) {
    for (const handler of subscriber.handlers) {
      // The base still takes what a subclass refuses.
      if (handler.inherited && !handler.inherited.isWider) continue;
      const tags = handler.kind === handlerKind.kind ? handlerKind.typedTags(handler) : [];
      const type = tags.length
        ? handlerKind.typeOf(handler, typesOf(subscriber, handler))
        : undefined;
      for (const tag of tags) {
        if (!byTag.has(tag)) byTag.set(tag, new Set());
        if (type) byTag.get(tag)!.add(type);
      }
    }
  }
  if (!byTag.size) return [`${handlerKind.section}: Record<never, never>;`];
  const members = [...byTag.keys()].sort().flatMap((tag) => {
    const types = [...byTag.get(tag)!];
    const line = `${quote(tag)}: ${types.join(' | ') || 'unknown'};`;
    if (fits(line, 4) || types.length < 2) return [line];
    return [
      `${quote(tag)}:`,
      ...types.map((type, at) => `  | ${type}${at === types.length - 1 ? ';' : ''}`),
    ];
  });
  return [`${handlerKind.section}: {`, ...indent(members), '};'];
}

function typesOf(
  subscriber: SubscriberClass,
  handler: Handler,
  scope: Scope,
  isLibrary: boolean,
): HandlerTypes {
  const { exported, isPlainType, name } = subscriber;
  const print = (text: TypeText): string =>
    text
      .map((piece) =>
        typeof piece === 'string' ? piece.replace(/\r\n?/g, '\n') : scope.import(piece, 'type'),
      )
      .join('');
  const { type, filter } = handler.payload;
  return {
    method(needsResult) {
      if (!exported || handler.access === '#private' || !handler.isSignatureVisible)
        return undefined;
      const isWritten = (type ?? !handler.parameterCount) && (handler.resultType ?? !needsResult);
      if (isLibrary && handler.access === 'private' && isWritten) return undefined;
      const owner = scope.import(exported, 'type', name);
      return `${isPlainType ? owner : `Instance<typeof ${owner}>`}[${quote(handler.method)}]`;
    },
    payload() {
      if (!type) return filter?.map((test) => typeOfTest(test, scope)).join(' | ') ?? 'unknown';
      const text = print(type);
      return /=>|\bextends\b|^\s*[|&]/.test(text) ? `(${text})` : text;
    },
    result: () => (handler.resultType ? print(handler.resultType) : 'unknown'),
  };
}

/** The nearest type that can be written when the declared one is private to its module. */
function typeOfTest(test: Test, scope: Scope): string {
  switch (test.kind) {
    case 'literal':
      return printLiteral(test.value);
    case 'typeof':
      return test.type === 'function' ? '((...args: never) => unknown)' : test.type;
    case 'array':
      return 'readonly unknown[]';
    case 'instance': {
      const { exported, naming, name } = test.of;
      if (naming?.kind === 'global') return `Instance<typeof ${naming.expression}>`;
      return exported ? `Instance<typeof ${scope.import(exported, 'type', name)}>` : 'object';
    }
    case 'shape':
      // Naming the known keys would make the compiler refuse the optional ones as excess.
      return 'object';
  }
}
