import {
  code,
  Node,
  Reference,
  SyntaxKind,
  type CallExpression,
  type ClassDeclaration,
  type ClassExpression,
  type ReadContext,
  type Type,
  type Value,
  type VariableDeclaration,
} from '../../api/api.js';
import type { Found } from './found.js';

type Class = ClassDeclaration | ClassExpression;

export function readDefinition(
  node: VariableDeclaration,
  [name]: readonly Value[],
  context: ReadContext,
): Found | undefined {
  if (typeof name === 'string' && isVariableName(name)) {
    return { factory: context.reference(node), name };
  }
  const mend = "give it one that a variable can have, such as 'codecs'";
  context.error(node, `the generated file exports a factory by its name; ${mend}`);
  return undefined;
}

export function readProvider(
  node: Class,
  [factory, given, options = {}]: readonly Value[],
  call: CallExpression | undefined,
  context: ReadContext,
): Found | undefined {
  const [factoryNode, keysNode, optionsNode] = call?.getArguments() ?? [];
  const required = factoryNode && providerTypeOf(factoryNode);
  if (!(factory instanceof Reference) || !required) {
    const mend = "write @Provide(Factory, 'key'), where Factory is what defineFactory returned";
    context.error(factoryNode ?? node, `this names no factory; ${mend}`);
    return undefined;
  }
  const type = context.reference(node);
  const keys = [given].flat();
  const place = keysNode ?? call!;
  const problems = [
    [place, problemWithKeys(keys)],
    [optionsNode ?? place, problemWithOptions(options)],
    [type, problemWithClass(node, type.name, required, factory.name)],
  ] as const;
  for (const [where, problem] of problems) if (problem) context.error(where, problem);
  if (problems.some(([, problem]) => problem)) return undefined;

  const { lazy, shared } = options as { lazy?: boolean; shared?: boolean };
  return {
    factory,
    name: nameOf(factoryNode, factory),
    provider: {
      type,
      keys: keys as string[],
      place: context.reference(place),
      isLazy: !!lazy,
      isShared: !!shared,
    },
  };
}

function providerTypeOf(factory: Node): Type | undefined {
  const member = factory.getType().getProperty('~provider');
  return member?.getTypeAtLocation(factory).getNonNullableType();
}

/** For a factory that a library defines, whose declaration file has no `defineFactory` call. */
function nameOf(factoryNode: Node, { name }: Reference): string {
  const symbol = factoryNode.getSymbol();
  const declaration = (symbol?.getAliasedSymbol() ?? symbol)?.getValueDeclaration();
  const call = Node.isVariableDeclaration(declaration)
    ? declaration.getInitializerIfKind(SyntaxKind.CallExpression)
    : undefined;
  const written = call?.getArguments()[0]?.getType().getLiteralValue();
  const candidates = [written, name.charAt(0).toLowerCase() + name.slice(1), `${name}Factory`];
  return candidates.find((each) => typeof each === 'string' && isVariableName(each)) as string;
}

function isVariableName(text: string): boolean {
  try {
    code.identifier(text);
    return !text.startsWith('#');
  } catch {
    return false;
  }
}

function problemWithKeys(keys: readonly unknown[]): string | undefined {
  const isValid = keys.length > 0 && keys.every((key) => typeof key === 'string' && key !== '');
  return isValid ? undefined : 'a key is a string that is not empty; give one, or an array of them';
}

function problemWithOptions(options: Value): string | undefined {
  const isValid =
    typeof options === 'object' &&
    options !== null &&
    Object.entries(options).every(
      ([name, value]) =>
        ['lazy', 'shared'].includes(name) && ['boolean', 'undefined'].includes(typeof value),
    );
  return isValid ? undefined : 'the options are lazy and shared, and each is true or false';
}

function problemWithClass(
  node: Class,
  name: string,
  required: Type,
  factory: string,
): string | undefined {
  if (node.isAbstract()) {
    return `${name} is abstract, so ${factory} cannot make it; put @Provide on a subclass`;
  }
  const own = Node.isClassExpression(node)
    ? node.getType()
    : node.getType().getSymbolOrThrow().getTypeAtLocation(node);
  if (own.isAssignableTo(required)) return undefined;

  const signature = required.getConstructSignatures()[0]!;
  const product = signature.getReturnType();
  const instance = own.getPropertyOrThrow('prototype').getTypeAtLocation(node);
  if (!instance.isAssignableTo(product)) {
    const missing = product
      .getProperties()
      .find((each) => !each.isOptional() && !instance.getProperty(each.getName()));
    const mend = missing ? `add ${missing.getName()}` : 'make their members agree';
    return `${name} is not of the type that ${factory} makes, ${textOf(product)}; ${mend}`;
  }
  const declaration = own.getConstructSignatures()[0]?.compilerSignature.declaration;
  if (/^(private|protected)\b/.test(declaration?.getText() ?? '')) {
    return `${factory} cannot call the constructor of ${name}; make it public`;
  }
  const args = textOf(signature.getParameters()[0]!.getTypeAtLocation(node));
  return `the constructor of ${name} cannot take the arguments of ${factory}, ${args}; change its parameters`;
}

function textOf(type: Type): string {
  return type.getText().replace(/import\(".*?"(, \{.*?\} \})?\)\./g, '');
}
