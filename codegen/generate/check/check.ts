import { error, sortDiagnostics, warning, type Diagnostic } from '../../shared/diagnostic.js';
import {
  classesOf,
  type ClassReference,
  type Handler,
  type Model,
  type SubscriberClass,
  type SubscriberModule,
} from '../../shared/model.js';
import { kindOf } from '../../shared/handler-kinds/index.js';
import type { Project } from '../../project/project.js';
import { checkDecoratorSupport } from './decorator-support.js';
import { checkStartUp } from './start-up.js';

export const USE_PLUGIN = 'or use the bundler plugin';
export const TEST_FILE = /[.-](spec|test)\.[cm]?[jt]sx?$/;

/** What only shows in the model: handlers that clash, and what the output cannot reach. */
export function checkModule({ classes }: SubscriberModule, inline: boolean): Diagnostic[] {
  return classes.flatMap((subscriber) => [
    ...checkExclusive(subscriber),
    ...(inline ? [] : checkCentralReach(subscriber)),
    ...subscriber.handlers.flatMap((handler) => checkPayloadReach(handler, inline)),
  ]);
}

/** What would build with the central binder, and then crash as the program starts. */
export function checkCentralOutput(
  project: Project,
  model: Model,
  binder: string,
  isProcessed: boolean,
): Diagnostic[] {
  if (!model.modules.length && !model.heirs.length && !isProcessed) return [];
  return sortDiagnostics([
    ...checkDecoratorSupport(project.config),
    ...checkStartUp(project, model, binder),
  ]);
}

function checkExclusive({ handlers }: SubscriberClass): Diagnostic[] {
  const taken = new Map<unknown, Handler>();
  return handlers
    .filter((handler) => kindOf(handler).isExclusive)
    .flatMap((handler) => {
      const tag = handler.options.tags[0];
      const first = taken.get(tag);
      if (!first) taken.set(tag, handler);
      const message = `${first?.method} already answers ${JSON.stringify(tag)}; keep one responder for the tag`;
      return first ? [error('duplicate-responder', handler.location, message)] : [];
    });
}

function checkCentralReach({ name, location, exported, handlers }: SubscriberClass): Diagnostic[] {
  const hidden = handlers
    .filter(({ access }) => access === '#private')
    .map(({ method, location }) => {
      const message = `the generated file cannot call ${method}; make it "private" without the #, ${USE_PLUGIN}`;
      return error('unreachable-method', location, message);
    });
  if (TEST_FILE.test(location.file)) {
    const message =
      `${name ?? 'this class'} is in a test file, whose tests would run again wherever the generated file is imported; ` +
      `move it to a file without tests and export it, leave tests out with --include, ${USE_PLUGIN}`;
    const report = exported ? warning : error;
    return [
      report(exported ? 'subscriber-in-test' : 'unreachable-class', location, message),
      ...hidden,
    ];
  }
  if (exported) return hidden;
  const mend = `export it from the top level of its module, ${USE_PLUGIN}`;
  const message = `the generated file cannot import ${name ?? 'this class'}; ${mend}`;
  return [error('unreachable-class', location, message), ...hidden];
}

export function isOutOfReach({ exported, naming }: ClassReference, inline: boolean): boolean {
  return !exported && !(inline ? naming : naming?.kind === 'global');
}

function checkPayloadReach(handler: Handler, inline: boolean): Diagnostic[] {
  return classesOf(handler)
    .filter((reference) => isOutOfReach(reference, inline))
    .map(({ name }) => {
      const message = `generated code cannot import ${name}, which ${handler.method} receives; export that class`;
      return error('unreachable-payload', handler.location, message);
    });
}
