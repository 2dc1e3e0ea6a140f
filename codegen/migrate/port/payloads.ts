import { ts } from '../../project/typescript.js';
import type { Send } from '../read/calls.js';
import type { Listener } from '../read/listeners.js';
import { mayOverlap } from '../read/tags.js';
import type { Porting } from './porting.js';

/**
 * An event has one payload. Several become an array where every sender and handler of the tag can
 * be changed together. Gives the sends with several that had to be left.
 */
export function portPayloads(
  porting: Porting,
  sends: readonly Send[],
  listeners: readonly Listener[],
  hasOtherReceivers: boolean,
): Set<Send> {
  const packed = new Set<ts.Node>();
  const left = new Set<Send>();
  for (const send of sends.filter(hasSeveral)) {
    const receivers = listeners.filter(({ tag }) => mayOverlap(tag, send.tag));
    const senders = sends.filter(({ tag }) => mayOverlap(tag, send.tag));
    const isSafe =
      !hasOtherReceivers &&
      senders.every((each) => each.tag.text !== undefined && hasSeveral(each)) &&
      receivers.every(
        ({ method }) => !method.parameters.length || canUnpack(porting, method, listeners, send),
      );
    if (!isSafe) {
      porting.list(
        send.call,
        'several-payloads',
        'an event has one payload, and not every sender and handler of this tag could be changed; call send with one object, and take that in the handlers',
      );
      left.add(send);
      continue;
    }
    pack(porting, send);
    for (const { method } of receivers) {
      if (method.parameters.length && !packed.has(method)) unpack(porting, method);
      packed.add(method);
    }
  }
  for (const method of new Set(listeners.map((each) => each.method))) {
    if (packed.has(method)) continue;
    const [first, second] = method.parameters;
    const getsSeveral = [...left].some((send) =>
      listeners.some((each) => each.method === method && mayOverlap(each.tag, send.tag)),
    );
    if (first?.dotDotDotToken && !getsSeveral && !isCalled(porting, method))
      portRest(porting, method, first);
    else if (second ?? first?.dotDotDotToken) {
      porting.list(
        second ?? first!,
        'several-payloads',
        'a handler gets one payload, and then the BusEvent; take one object that holds all the data',
      );
    }
  }
  return left;
}

function hasSeveral({ payloads }: Send): boolean {
  return payloads.length > 1 || payloads.some(ts.isSpreadElement);
}

function isCalled({ workspace }: Porting, method: ts.MethodDeclaration): boolean {
  return workspace.referencesTo(method).length > 0;
}

function canUnpack(
  porting: Porting,
  method: ts.MethodDeclaration,
  listeners: readonly Listener[],
  send: Send,
): boolean {
  const hasOneTag = listeners.every(
    (each) => each.method !== method || each.tag.text === send.tag.text,
  );
  const isPlain = method.parameters.every(
    (each) => !each.modifiers && !each.initializer && !/\/[/*]/.test(each.getFullText()),
  );
  return hasOneTag && isPlain && !isCalled(porting, method);
}

function pack(porting: Porting, { call, payloads }: Send): void {
  const edits = porting.edit(call);
  edits.wrap(payloads[0]!, '[', '');
  edits.wrap(payloads.at(-1)!, '', ']');
}

/** `(a: A, b?: B)` becomes `([a, b]: [A, B?, ...unknown[]])`. A sender may give more than it takes. */
function unpack(porting: Porting, { parameters }: ts.MethodDeclaration): void {
  const names = parameters.map(
    ({ dotDotDotToken, name }) => (dotDotDotToken ? '...' : '') + name.getText(),
  );
  const types = parameters.map(({ dotDotDotToken, questionToken, type }) => {
    if (dotDotDotToken) return `...${type?.getText() ?? 'any[]'}`;
    return questionToken ? `(${type?.getText() ?? 'any'})?` : (type?.getText() ?? 'any');
  });
  const last = parameters.at(-1)!;
  if (!last.dotDotDotToken) types.push('...unknown[]');
  porting
    .edit(last)
    .replaceRange(
      parameters[0]!.getStart(),
      last.end,
      `[${names.join(', ')}]: [${types.join(', ')}]`,
    );
}

/** `(...all)` only ever held the one payload, and the generator refuses a rest parameter. */
function portRest(
  porting: Porting,
  { body }: ts.MethodDeclaration,
  rest: ts.ParameterDeclaration,
): void {
  const edits = porting.edit(rest);
  const type = rest.type?.getText() ?? 'any[]';
  const name = /\bdata\b/.test(rest.parent.getText()) ? 'eventData' : 'data';
  edits.replace(rest, `${name}?: unknown`);
  const first = body?.statements[0];
  if (!first) return;
  const list = `const ${rest.name.getText()} = (${name} === undefined ? [] : [${name}]) as ${type};`;
  edits.insert(body.getStart() + 1, edits.breakBefore(first) + list);
}
