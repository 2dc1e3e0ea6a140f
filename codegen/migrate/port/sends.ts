import { isPattern } from '../../shared/model.js';
import { ts } from '../../project/typescript.js';
import type { Send } from '../read/calls.js';
import type { Listener } from '../read/listeners.js';
import { enclosingFunction, isPlain, outermost } from '../read/syntax.js';
import { separatorOf, type TagRules } from '../read/tags.js';
import type { Porting } from './porting.js';

/** Turns `emit` into `send`, and `emitAsync` into `sendAsync` or `collect`. */
export function portSend(
  porting: Porting,
  send: Send,
  listeners: readonly Listener[],
  rules: TagRules,
): void {
  const { call, member, tag, isAsync, isResultUsed } = send;
  const edits = porting.edit(call);
  if (tag.kind === 'symbol' || ts.isSpreadElement(tag.node)) {
    return porting.list(
      call,
      'tag-not-text',
      'this tag may be no string; make it one, and call send or sendAsync',
    );
  }
  let tagText = tag.node.getText();
  if (tag.kind === 'path') edits.replace(tag.node, (tagText = edits.quote(tag.text)));
  if (tag.kind === 'dynamic path') {
    const join = `].flat().join(${edits.quote(separatorOf(rules))})`;
    edits.wrap(tag.node, '[', join);
    tagText = `[${tagText}${join}`;
  } else if (!typeChecks(porting, send, listeners)) {
    const isBare = isPlain(tag.node) || ts.isCallExpression(tag.node);
    edits.wrap(tag.node, isBare ? '' : '(', `${isBare ? '' : ')'} as string`);
  }
  if (
    rules.wildcard &&
    tag.text !== undefined &&
    isPattern(tag.text.replaceAll(rules.delimiter, '.'))
  ) {
    porting.list(
      tag.node,
      'sent-pattern',
      'EventEmitter2 gave this to every listener that it matches, but a sent tag is plain text; send each tag',
    );
  }

  edits.replace(member.name, !isAsync ? 'send' : isResultUsed ? 'collect' : 'sendAsync');
  if (!isResultUsed) return;
  if (isAsync) return keepResultType(porting, call);
  if (isPlain(member.expression) && (tag.kind === 'path' || isPlain(tag.node))) {
    return answerWith(
      porting,
      call,
      `${member.expression.getText()}${member.questionDotToken ? '?.' : '.'}hasObservers(${tagText})`,
    );
  }
  porting.list(
    call,
    'result-used',
    'send returns nothing; put the tag in a variable, and ask hasObservers(tag)',
  );
}

/** `emit` said whether anyone listened. */
function answerWith(porting: Porting, call: ts.CallExpression, question: string): void {
  const edits = porting.edit(call);
  const { parent } = call;
  const list = ts.isVariableDeclaration(parent) && parent.parent;
  const statement =
    list && ts.isVariableDeclarationList(list) && list.declarations.length === 1
      ? list.parent
      : parent;
  const isOwnStatement = ts.isReturnStatement(statement) || ts.isVariableStatement(statement);
  const head = isOwnStatement ? edits.file.text.slice(statement.getStart(), call.getStart()) : '';
  if (!isOwnStatement || !ts.isBlock(statement.parent) || head.includes('/'))
    return edits.wrap(call, '(', `, ${question})`);
  edits.replaceRange(statement.getStart(), call.getStart(), '');
  const lineBreak = edits.breakBefore(statement);
  edits.wrap(
    call,
    '',
    `${lineBreak === ' ' ? ';' : edits.semicolon}${lineBreak}${head}${question}`,
  );
}

/** `emitAsync` gave `any[]`, and code that reads the results would not compile with `unknown[]`. */
function keepResultType(porting: Porting, call: ts.CallExpression): void {
  const awaited = ts.isAwaitExpression(call.parent) ? call.parent : call;
  const { parent } = outermost(awaited);
  const isReturned = ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
  const isOnlyPassed = ts.isCallExpression(parent) && /^expect$/.test(parent.expression.getText());
  if (isOnlyPassed || (isReturned && !enclosingFunction(call)?.type)) return;
  porting.edit(call).wrap(call, '(', ' as Promise<any[]>)');
}

/** The binder gives each tag the type that its handlers take, which `emit` never checked. */
function typeChecks(
  porting: Porting,
  { tag, payloads }: Send,
  listeners: readonly Listener[],
): boolean {
  const { checker } = porting.workspace;
  const tagType = checker.getTypeAtLocation(tag.node);
  if (tagType.flags & ts.TypeFlags.Instantiable && !(tagType.flags & ts.TypeFlags.TemplateLiteral))
    return false;
  if (payloads.length > 1) return true;
  const choices = (tagType.isUnion() ? tagType.types : [tagType]).flatMap((each) =>
    each.isStringLiteral() ? each.value : [],
  );
  const names =
    tag.text !== undefined && (choices.length || tag.kind === 'path') ? [tag.text] : choices;
  const taken = listeners
    .filter((each) => names.includes(each.tag.text!))
    .flatMap(
      ({
        method: {
          parameters: [first],
        },
      }) => (first && !first.dotDotDotToken ? first : []),
    )
    .map((parameter) => checker.getTypeAtLocation(parameter))
    .filter(({ flags }) => !(flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)));
  const [payload] = payloads;
  const sent = payload ? checker.getTypeAtLocation(payload) : checker.getUndefinedType();
  const fits = (type: ts.Type): boolean =>
    checker.isTypeAssignableTo(sent, type) && !(payload && hasExcessKeys(payload, type));
  if (!taken.length || taken.some(fits)) return true;
  if (names.length === 1) {
    const message = `the handlers of this tag take ${checker.typeToString(taken[0]!)}, which this payload is not; it is delivered as before, so mend one of them and remove "as string"`;
    porting.list(payload ?? tag.node, 'payload-type', message);
  }
  return false;
}

function hasExcessKeys(payload: ts.Expression, type: ts.Type): boolean {
  const object = type.getNonNullableType();
  if (
    !ts.isObjectLiteralExpression(payload) ||
    object.isUnion() ||
    object.getStringIndexType() ||
    !object.getProperties().length
  )
    return false;
  return payload.properties.some(
    ({ name }) => name && ts.isIdentifier(name) && !object.getProperty(name.text),
  );
}
