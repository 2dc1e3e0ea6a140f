import type { Export, TypeText } from '../shared/model.js';
import { ts } from '../project/typescript.js';
import { isGlobal } from './constant-types.js';
import { symbolOf } from './symbols.js';

const HOLDERS = new Set([
  ts.SyntaxKind.ArrayType,
  ts.SyntaxKind.NamedTupleMember,
  ts.SyntaxKind.ParenthesizedType,
  ts.SyntaxKind.PropertySignature,
  ts.SyntaxKind.TupleType,
  ts.SyntaxKind.TypeLiteral,
  ts.SyntaxKind.UnionType,
]);

/** A written type as another module can write it, which is with no `any`. */
export function repeatType(
  checker: ts.TypeChecker,
  root: ts.TypeNode,
  exportOf: (symbol: ts.Symbol) => Export | undefined,
): TypeText | undefined {
  // A predicate names a parameter, which is not repeated with it.
  if (ts.isTypePredicateNode(root)) return [root.assertsModifier ? 'void' : 'boolean'];
  const { text } = root.getSourceFile();
  const pieces: (string | Export)[] = [];
  let copied = root.getStart();
  const fails = (node: ts.Node): boolean => {
    if (ts.isImportTypeNode(node) || ts.isThisTypeNode(node) || ts.isComputedPropertyName(node))
      return true;
    if (node.kind === ts.SyntaxKind.AnyKeyword) {
      if (!onlyHolds(root, node)) return true;
      pieces.push(text.slice(copied, node.getStart()), 'unknown');
      copied = node.end;
    }
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isTypeQueryNode(node) && node.exprName;
    if (name) {
      const symbol = symbolOf(checker, name);
      if (!symbol) return true;
      if (!isGlobal(checker, symbol)) {
        const exported = exportOf(symbol);
        if (!exported) return true;
        pieces.push(text.slice(copied, name.getStart()), exported);
        copied = name.end;
      }
    }
    return !!ts.forEachChild(node, fails);
  };
  return fails(root) ? undefined : [...pieces, text.slice(copied, root.end)];
}

/** Whether `root` only holds values of `part`, so that `unknown` there takes all that `any` does. */
function onlyHolds(root: ts.Node, part: ts.Node): boolean {
  if (part === root) return true;
  const { parent } = part;
  const isHolder = ts.isTypeReferenceNode(parent)
    ? /^(Promise|(Readonly)?(Array|Map|Set))$/.test(parent.typeName.getText())
    : ts.isTypeOperatorNode(parent)
      ? parent.operator === ts.SyntaxKind.ReadonlyKeyword
      : HOLDERS.has(parent.kind);
  return isHolder && onlyHolds(root, parent);
}
