import path from 'node:path';
import { importStyleOf } from '../../generate/emit/specifiers.js';
import { relativePath } from '../../project/paths.js';
import { ts } from '../../project/typescript.js';
import { readOptions } from '../read/listeners.js';
import { callOf } from '../read/syntax.js';
import type { TagRules } from '../read/tags.js';
import { rewriteOptions } from './options.js';
import type { Porting } from './porting.js';

/** Ports each `EventEmitterModule`, and says how the app's emitter read tags. */
export function portRootModules(porting: Porting): TagRules {
  const { workspace, old } = porting;
  const inApp: TagRules[] = [];
  const inTests: TagRules[] = [];
  for (const reference of old.references('EventEmitterModule')) {
    const call = callOf(reference.parent);
    if (!call) {
      // Without `forRoot` the module is empty, and ours is global.
      if (ts.isArrayLiteralExpression(reference.parent)) porting.edit(reference).remove(reference);
      continue;
    }
    const isTest = workspace.isTest(call.getSourceFile().fileName);
    if (!isTest && inApp.length) {
      porting.list(
        call,
        'second-root',
        'the project has another forRoot; keep one for each application, and in a monorepo run migrate with --project for each',
      );
    }
    porting.rename(reference, 'ApolloModule', 'apollo-rxbus/nest');
    (isTest ? inTests : inApp).push(portForRoot(porting, call));
  }
  // With no `forRoot` in sight, a `*` is taken to be meant as a wildcard.
  const found = inApp.length ? inApp : inTests;
  return found.find(({ wildcard }) => wildcard) ?? found[0] ?? { wildcard: true, delimiter: '.' };
}

function portForRoot(porting: Porting, call: ts.CallExpression): TagRules {
  const { workspace } = porting;
  const edits = porting.edit(call);
  const [given] = call.arguments;
  const binder = edits.need('SubscriberBinderImpl', binderSpecifier(porting, edits.file.fileName));
  const added = [`binder: ${binder}.instance()`, 'filter: false', 'isolated: true'];
  const isLiteral =
    given && ts.isObjectLiteralExpression(given) && !given.properties.some(ts.isSpreadAssignment);
  const known = readOptions(workspace, given);
  if (!isLiteral && known?.inheritRequestContextId) added.push('inheritRequestContextId: true');
  rewriteOptions(edits, { call, at: 0, node: given }, added, ['inheritRequestContextId']);

  const constant = given && workspace.constants.evaluate(given);
  const members = constant?.kind === 'object' ? constant.members : new Map<string, never>();
  const [wildcard, delimiter, newListener, removeListener] = [
    'wildcard',
    'delimiter',
    'newListener',
    'removeListener',
  ].map((name) => {
    const member = members.get(name);
    return member && (member.kind === 'literal' ? member.value : null);
  });
  if (isLiteral ? wildcard === null || delimiter === null : !known) {
    const message =
      "these options are not known at build time, so they were dropped, and tags were ported as for wildcard: true with '.'; check that, and add inheritRequestContextId if it was set";
    porting.list(given!, 'option-not-constant', message);
    return { wildcard: true, delimiter: '.' };
  }
  if (newListener || removeListener) {
    porting.list(
      given!,
      'no-counterpart',
      'the bus sends no event when a receiver comes or goes; send one of your own',
    );
  }
  return { wildcard: !!wildcard, delimiter: String(delimiter || '.') };
}

function binderSpecifier({ workspace: { build } }: Porting, file: string): string {
  const name = path.posix.basename(importStyleOf(build).specifierOf(build.out));
  const specifier = relativePath(path.dirname(file), path.join(path.dirname(build.out), name));
  return specifier.startsWith('../') ? specifier : `./${specifier}`;
}
