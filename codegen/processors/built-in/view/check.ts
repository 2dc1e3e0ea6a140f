import type { EmitContext } from '../../api/api.js';
import { fits } from './dom-types.js';
import type { HandlerUse, MemberUse, ViewUse } from './model.js';
import { isPseudoElement, parseSelector, selectorFault } from './selector.js';
import { Template, type Selection } from './template.js';

export function checkMembers(
  views: readonly ViewUse[],
  all: readonly MemberUse[],
  context: EmitContext,
): void {
  const inViews = new Set(views.flatMap((view) => membersOf(view, all)));
  for (const member of all) checkSyntax(member, inViews.has(member), context);
  for (const view of views) checkView(view, all, context);
}

/** Only `@View` asks for the build to fail. */
function checkSyntax(member: MemberUse, isInView: boolean, context: EmitContext): void {
  const { selector, selectorAt } = member;
  if (selector === undefined) return;
  const fault = selectorFault(selector);
  if (fault) {
    context[isInView ? 'error' : 'warn'](selectorAt, `"${selector}" selects no elements: ${fault}`);
  } else if (parseSelector(selector).flat().some(isPseudoElement)) {
    context.warn(selectorAt, `"${selector}" names a pseudo-element, which a query never finds`);
  }
}

/** Checks a class's members, inherited ones included, against its template and the DOM's types. */
function checkView(view: ViewUse, all: readonly MemberUse[], context: EmitContext): void {
  const template = new Template(view.html);
  for (const member of membersOf(view, all)) {
    checkSelector(member, view, template, context);
    if (member.kind === 'handler') checkEvent(member, context);
  }
}

/** A decorated override replaces what its base declares. */
function membersOf({ owner, bases }: ViewUse, all: readonly MemberUse[]): MemberUse[] {
  const members: MemberUse[] = [];
  for (const type of [owner, ...bases]) {
    const taken = new Set(members.map(({ name }) => name));
    members.push(...all.filter((member) => member.owner === type && !taken.has(member.name)));
  }
  return members;
}

function checkSelector(
  member: MemberUse,
  view: ViewUse,
  template: Template,
  context: EmitContext,
): void {
  const { selector, selectorAt } = member;
  if (selector === undefined) return;
  if (member.kind === 'handler' && ['window', 'document'].includes(selector)) return;
  if (selectorFault(selector)) return;

  const selection = template.select(selector);
  if (selection.elements.length) return checkElements(member, selection, view, template, context);
  if (member.kind === 'handler' || member.find !== 'required') return;
  const suggestion = template.suggest(selector);
  const advice = suggestion
    ? `did you mean "${suggestion}"?`
    : `if it is added later, make the field optional: ${member.name}?`;
  context.error(selectorAt, `"${selector}" matches nothing in ${view.path}; ${advice}`);
}

function checkElements(
  member: MemberUse,
  { elements, isExact }: Selection,
  view: ViewUse,
  template: Template,
  context: EmitContext,
): void {
  const declared = member.element;
  if (!declared) return;
  const takesFirst = isExact && member.kind === 'field' && member.find !== 'all';
  const given = (takesFirst ? elements.slice(0, 1) : elements).map((element) => ({
    element,
    type: view.elementTypes[template.elements.indexOf(element)]!,
  }));
  const misfits = given.filter(({ type }) => !fits(type, declared.type));
  // The part of the selector that only the running page decides may rule the misfits out.
  if (!misfits[0] || (!isExact && misfits.length < given.length)) return;

  const { element, type } = misfits[0];
  const line = element.sourceCodeLocation?.startLine;
  const place = line ? `${view.path}:${line}` : view.path;
  context.error(
    declared.at,
    `"${member.selector}" matches the <${element.name}> at ${place}, whose type is ${type.lineage[0]}, not ${declared.type.text}`,
  );
}

function checkEvent({ event, isLongPress, eventTypes }: HandlerUse, context: EmitContext): void {
  if (!eventTypes) return;
  const { actual, declared } = eventTypes;
  if (fits(actual, declared.type)) return;
  const cause = isLongPress ? 'a long press' : `"${event}"`;
  context.error(
    declared.at,
    `the event of ${cause} has the type ${actual.lineage[0]}, not ${declared.type.text}`,
  );
}
