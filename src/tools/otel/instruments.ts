import { metrics, type Counter, type Histogram, type MeterProvider } from '@opentelemetry/api';

export const SCOPE = 'apollo-rxbus';

export type Operation = 'send' | 'process';

type Instruments = Record<Operation, { readonly count: Counter; readonly duration: Histogram }>;

/** In seconds, as the messaging conventions advise. */
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

const byProvider = /* @__PURE__ */ new WeakMap<MeterProvider, Instruments>();

/** Asked for each time: an instrument made before the SDK has started would stay silent. */
export function currentInstruments(): Instruments {
  const provider = metrics.getMeterProvider();
  if (!byProvider.has(provider)) byProvider.set(provider, createInstruments(provider));
  return byProvider.get(provider)!;
}

function createInstruments(provider: MeterProvider): Instruments {
  const meter = provider.getMeter(SCOPE);
  const counter = (name: string, description: string): Counter =>
    meter.createCounter(name, { description, unit: '{message}' });
  const histogram = (name: string, description: string): Histogram =>
    meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: BUCKETS },
    });
  return {
    send: {
      count: counter('messaging.client.sent.messages', 'Events and requests sent.'),
      duration: histogram('messaging.client.operation.duration', 'How long a send takes.'),
    },
    process: {
      count: counter('messaging.client.consumed.messages', 'Calls of handlers and responders.'),
      duration: histogram('messaging.process.duration', 'How long a handler or responder takes.'),
    },
  };
}
