import {
  context,
  propagation,
  SpanKind,
  SpanStatusCode,
  trace,
  type Attributes,
  type Context,
  type Span,
  type SpanContext,
} from '@opentelemetry/api';
import type { BusEvent, Middleware } from '../../core/index.js';
import { check, readOptions } from '../../core/internal.js';
import { follow } from '../shared/follow.js';
import { Destinations } from './destinations.js';
import { currentInstruments, SCOPE, type Operation } from './instruments.js';
import { readCreationContext, writeContext } from './trace-headers.js';

export interface OpenTelemetryOptions {
  /** Patterns that name the tags they match, for ids that look like words. The first match wins. */
  templates?: readonly string[] | undefined;
}

/** One send, or one call of a handler. */
interface Step {
  readonly operation: Operation;
  readonly kind: SpanKind;
  readonly parent: Context;
  readonly links: readonly (SpanContext | undefined)[];
  readonly receiver?: string;
}

/**
 * Middleware that makes the spans `send <tag>` and `process <tag>` and the messaging metrics, and
 * carries the trace in the event's headers. It uses OpenTelemetry's global providers.
 *
 * @example
 * bus.use(openTelemetry({ templates: ['user.*.joined'] }));
 */
export function openTelemetry(options?: OpenTelemetryOptions): Middleware {
  const { templates = [] } = readOptions(options, { templates: checkTemplates });
  const destinations = new Destinations(templates);
  return {
    send: (event, next) => {
      // By the conventions, a context that the sender has put in the headers stays.
      const given = readCreationContext(event.headers);
      const kind = given ? SpanKind.CLIENT : SpanKind.PRODUCER;
      const step: Step = { operation: 'send', kind, parent: context.active(), links: [given] };
      return observe(step, event, destinations.nameOf(event.tag), (inSpan) => {
        if (!given) writeContext(inSpan, event.headers);
        return next();
      });
    },
    receive: (event, { name }, next) => {
      const step: Step = {
        operation: 'process',
        kind: SpanKind.CONSUMER,
        ...placeOf(event),
        receiver: name,
      };
      return observe(step, event, destinations.nameOf(event.tag), () => next());
    },
  };
}

function checkTemplates(templates: unknown, name: string): void {
  const isList = Array.isArray(templates) && templates.every((it) => it && typeof it === 'string');
  check(isList, name, 'a list of patterns');
}

/** Where a handler's span goes: under the span of the send, to which it also links. */
function placeOf({ headers, sticky }: BusEvent): Pick<Step, 'parent' | 'links'> {
  const active = context.active();
  const ambient = trace.getSpanContext(active);
  const creation = readCreationContext(headers);
  if (creation && creation.spanId === ambient?.spanId) return { parent: active, links: [creation] };

  const isInOtherTrace = !!creation && !!ambient && ambient.traceId !== creation.traceId;
  // A replay belongs to whoever subscribes, and not to a send that may be hours old.
  if (sticky && isInOtherTrace) return { parent: active, links: [creation] };
  const withBaggage = propagation.extract(active, headers);
  return {
    parent: creation ? trace.setSpanContext(withBaggage, creation) : withBaggage,
    links: [creation, isInOtherTrace ? ambient : undefined],
  };
}

/** Runs `work` in a span, and measures it. */
function observe(
  { operation, kind, parent, links, receiver }: Step,
  { tag, id }: BusEvent,
  destination: string | undefined,
  work: (inSpan: Context) => unknown,
): unknown {
  const tagName = typeof tag === 'string' ? tag : tag.name;
  const destinationKey = `messaging.destination.${destination === tagName ? 'name' : 'template'}`;
  // Only these go into metrics, as each has few values.
  const attributes: Attributes = {
    'messaging.system': SCOPE,
    'messaging.operation.name': operation,
    'messaging.operation.type': operation,
    ...(destination && { [destinationKey]: destination }),
    ...(receiver && { 'messaging.destination.subscription.name': receiver }),
  };
  const span = trace.getTracer(SCOPE).startSpan(
    destination ? `${operation} ${destination}` : operation,
    {
      kind,
      attributes: {
        ...attributes,
        'messaging.destination.name': tagName,
        'messaging.message.id': id,
      },
      links: links.flatMap((linked) => (linked ? { context: linked } : [])),
    },
    parent,
  );
  const inSpan = trace.setSpan(parent, span);
  const start = performance.now();
  return follow(
    () => context.with(inSpan, work, undefined, inSpan),
    (failure) => {
      if (failure) attributes['error.type'] = markFailed(span, failure.error);
      const { count, duration } = currentInstruments()[operation];
      count.add(1, attributes, inSpan);
      duration.record((performance.now() - start) / 1000, attributes, inSpan);
      span.end();
    },
  );
}

/** Returns the error's type. */
function markFailed(span: Span, thrown: unknown): string {
  const error = thrown instanceof Error ? thrown : undefined;
  // A subclass that sets no name is called `Error`.
  const type = (error?.name === 'Error' ? error.constructor.name : error?.name) || '_OTHER';
  const text = typeof thrown === 'string' ? thrown : undefined;
  const exception = error ?? text;
  if (exception) span.recordException(exception);
  span.setAttribute('error.type', type);
  span.setStatus({ code: SpanStatusCode.ERROR, message: error?.message ?? text ?? '' });
  return type;
}
