import {
  Node,
  Reference,
  type PropertyDeclaration,
  type ReadContext,
  type Use,
  type Value,
} from '../../api/api.js';
import type { FoundParam } from './found.js';
import { readOptions, TEXT } from './options.js';
import { isArray, parserFor } from './parser-for.js';

const RULES = {
  name: TEXT,
  schema: ['an exported Standard Schema', (value: Value) => value instanceof Reference],
} as const;

export function readParam(
  node: PropertyDeclaration,
  { args: [options], call }: Use,
  context: ReadContext,
): FoundParam | undefined {
  const nameNode = node.getNameNode();
  if (!call) return void context.error(node, 'write @Param(), with parentheses');
  const isNamed = Node.isIdentifier(nameNode) || Node.isStringLiteral(nameNode);
  if (!isNamed || node.isStatic() || String(node.getScope()) !== 'public') {
    const reason = 'for the router sets it, and go and href take its type';
    return void context.error(nameNode, `a parameter must be a public instance field, ${reason}`);
  }

  const field = Node.isStringLiteral(nameNode) ? nameNode.getLiteralText() : node.getName();
  const { name, schema } = readOptions(options, RULES, call.getArguments()[0] ?? call, context);
  const type = node.getType().getNonNullableType();
  const parser =
    schema instanceof Reference
      ? { schema, ...(isArray(type) && { array: true as const }) }
      : parserFor(type);
  if (!parser) {
    const written = node.getTypeNode()?.getText() ?? type.getText(node);
    const mend = 'use string, number, boolean, Date, literals, an enum or an array of one of those';
    context.error(
      nameNode,
      `${field} is ${written}, which has no parser; ${mend}, or give a schema`,
    );
    return undefined;
  }
  return {
    kind: 'param',
    owner: context.reference(node.getParentOrThrow()),
    field,
    name: (name as string | undefined) ?? field,
    parser,
    isRequired:
      node.hasExclamationToken() || (node.hasDeclareKeyword() && !node.hasQuestionToken()),
    place: context.reference(nameNode),
  };
}
