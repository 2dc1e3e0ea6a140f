// All of the entry point but `testProcessor`, which runs the generator. The built-in processors
// import this file, since the generator imports them.
import type { ProcessorConfig, DecoratorSpec, Processor } from './types.js';

export { Node, SyntaxKind, ts } from 'ts-morph';
export type {
  CallExpression,
  ClassDeclaration,
  ClassExpression,
  MethodDeclaration,
  ParameterDeclaration,
  PropertyDeclaration,
  Symbol,
  Type,
  VariableDeclaration,
} from 'ts-morph';
export { code, lazy, type Code } from './code.js';
export { Reference } from './reference.js';
export type { EmitContext, Processor, ReadContext, Use, Value } from './types.js';

/**
 * Gives `read` its node types from `decorators`, and `emit` the type that `read` returns.
 *
 * @example
 * const commands = defineProcessor({
 *   name: 'commands',
 *   decorators: [{ from: './src/command.ts', name: 'Command', on: ['class'] }],
 *   read: ({ node }, context) => context.reference(node),
 *   emit(found, context) {
 *     context.file('commands.generated.ts', code`export const commands = ${found};`);
 *   },
 * });
 */
export function defineProcessor<Found, const Spec extends DecoratorSpec>(
  processor: Processor<Found, Spec>,
): Processor {
  return processor;
}

/**
 * The default export of `apollo-rxbus.config.ts`.
 *
 * @example
 * export default defineConfig({ processors: [commands] });
 */
export function defineConfig(config: ProcessorConfig): ProcessorConfig {
  return config;
}
