import {
  diag,
  isSpanContextValid,
  propagation,
  ROOT_CONTEXT,
  trace,
  type Context,
  type SpanContext,
} from '@opentelemetry/api';
import type { BusEvent } from '../../core/index.js';
import { readHeaders } from '../../core/internal.js';

// `traceparent` is also written and read here, because the API has no propagator until one is set.

type Headers = BusEvent['headers'];

const TRACEPARENT = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/;

/** Adds what fits: baggage that came with an HTTP request must not get an event refused. */
export function writeContext(from: Context, headers: Headers): void {
  const span = trace.getSpanContext(from);
  const added: Record<string, string> = {};
  if (span && isSpanContextValid(span)) {
    const flags = span.traceFlags.toString(16).padStart(2, '0');
    added.traceparent = `00-${span.traceId}-${span.spanId}-${flags}`;
  }
  propagation.inject(from, added);
  for (const [name, value] of Object.entries(added)) {
    try {
      readHeaders({ ...headers, [name]: value });
      headers[name] = value;
    } catch (error) {
      diag.warn(`apollo-rxbus: the header ${name} is left out`, error);
    }
  }
}

/** The span in which the event was sent. */
export function readCreationContext(headers: Headers): SpanContext | undefined {
  const extracted = trace.getSpanContext(propagation.extract(ROOT_CONTEXT, headers));
  if (extracted) return extracted;
  const [, traceId = '', spanId = '', flags = ''] =
    TRACEPARENT.exec(headers.traceparent ?? '') ?? [];
  const span = { traceId, spanId, traceFlags: parseInt(flags, 16), isRemote: true };
  return isSpanContextValid(span) ? span : undefined;
}
