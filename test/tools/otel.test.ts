import { context, metrics, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { durable, memoryStore } from 'apollo-rxbus/durable';
import { openTelemetry, type OpenTelemetryOptions } from 'apollo-rxbus/otel';
import { concatMap, throwError, timer } from 'rxjs';
import { afterEach, describe, expect, test } from 'vitest';
import { gate, setUp, thrower } from '../support/bus.js';

class Reader extends MetricReader {
  protected async onForceFlush() {}
  protected async onShutdown() {}
}

afterEach(() => [context, metrics, propagation, trace].forEach((api) => api.disable()));

/** The middleware comes before the SDK, as it may in an app. */
function setUpTracing(options?: OpenTelemetryOptions, registration = {}) {
  const made = setUp();
  made.bus.use(openTelemetry(options));
  const [exporter, reader] = [new InMemorySpanExporter(), new Reader()];
  const spanProcessors = [new SimpleSpanProcessor(exporter)];
  new NodeTracerProvider({ spanProcessors }).register(registration);
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  const spans = () => exporter.getFinishedSpans();
  const parentOf = (span) =>
    spans().find((it) => it.spanContext().spanId === span.parentSpanContext?.spanId)?.name;
  return {
    ...made,
    spans,
    span: (name: string) => spans().find((it) => it.name === name)!,
    names: () => [...new Set(spans().map(({ name }) => name))],
    parents: () => Object.fromEntries(spans().map((span) => [span.name, parentOf(span)])),
    measured: async () => {
      const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0]!;
      return Object.fromEntries(metrics.map((it) => [it.descriptor.name, it as any]));
    },
  };
}

function inSpan(name: string, action: () => void) {
  trace.getTracer('test').startActiveSpan(name, (span) => {
    action();
    span.end();
  });
}

const wordOf = (n: number) => String(n).replace(/\d/g, (digit) => 'abcdefghij'[+digit]!);

describe('spans', () => {
  test('follow the messaging conventions', () => {
    const { bus, span } = setUpTracing();
    let event: any;
    bus.on('order.placed', function reserve(_data, given) {
      event = given;
    });
    bus.send('order.placed');

    const [send, process] = [span('send order.placed'), span('process order.placed')];
    const common = {
      'messaging.system': 'apollo-rxbus',
      'messaging.destination.name': 'order.placed',
      'messaging.message.id': event.id,
    };
    expect([send.kind, process.kind]).toEqual([SpanKind.PRODUCER, SpanKind.CONSUMER]);
    expect(send.attributes).toEqual({
      ...common,
      'messaging.operation.name': 'send',
      'messaging.operation.type': 'send',
    });
    expect(process.attributes).toEqual({
      ...common,
      'messaging.operation.name': 'process',
      'messaging.operation.type': 'process',
      'messaging.destination.subscription.name': 'reserve',
    });
    const { traceId, spanId } = send.spanContext();
    expect(process.links).toMatchObject([{ context: { traceId, spanId } }]);
    expect({ ...event.headers }).toEqual({ traceparent: `00-${traceId}-${spanId}-01` });
  });

  test.each([
    ['the whole SDK', {}],
    ['no propagator', { propagator: null }],
  ])('nest through nested sends, threads, requests and classes, with %s', async (_, sdk) => {
    const { bus, parents } = setUpTracing({}, sdk);
    class Saved {}
    bus.on('a', () => bus.send('b'));
    bus.on('b', () => bus.request('c'), { observeOn: 'io' });
    bus.respond('c', () => bus.post(new Saved()));
    bus.on(Saved, () => inSpan('query', () => {}));
    inSpan('click', () => bus.send('a'));
    await bus.drain();
    expect(parents()).toEqual({
      click: undefined,
      'send a': 'click',
      'process a': 'send a',
      'send b': 'process a',
      'process b': 'send b',
      'send c': 'process b',
      'process c': 'send c',
      'send Saved': 'process c',
      'process Saved': 'send Saved',
      query: 'process Saved',
    });
  });

  test('find their send by the header alone, with no context manager and no propagator', async () => {
    const { bus, parents } = setUpTracing({}, { propagator: null, contextManager: null });
    bus.on('a', () => {}, { observeOn: 'io' });
    await bus.sendAsync('a');
    expect(parents()['process a']).toBe('send a');
  });

  test('last until a promise settles', async () => {
    const { bus, names } = setUpTracing();
    const { promise, open } = gate();
    bus.on('a', () => promise);
    const results = bus.collect('a');
    expect(names()).toEqual([]);
    open(7);
    expect(await results).toEqual([7]);
    expect(names()).toEqual(['process a', 'send a']);
  });

  class NoStock extends Error {}
  test.each([
    ['throws', thrower('boom'), 'Error'],
    ['rejects', () => Promise.reject(new NoStock('boom')), 'NoStock'],
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors
    ['rejects with text', () => Promise.reject('boom'), '_OTHER'],
    [
      'returns an Observable that fails',
      () => timer(0).pipe(concatMap(() => throwError(() => new RangeError('boom')))),
      'RangeError',
    ],
  ])('are marked if the handler %s, which onError still hears', async (_, handler, type) => {
    const { bus, errors, span, measured } = setUpTracing();
    bus.on('a', handler);
    bus.send('a');
    await bus.drain();
    expect(span('process a')).toMatchObject({
      status: { code: SpanStatusCode.ERROR, message: 'boom' },
      attributes: { 'error.type': type },
      events: [{ name: 'exception', attributes: { 'exception.message': 'boom' } }],
    });
    expect(span('send a').status.code).toBe(SpanStatusCode.UNSET);
    expect(errors).toHaveLength(1);
    const [point] = (await measured())['messaging.process.duration'].dataPoints;
    expect(point.attributes['error.type']).toBe(type);
  });

  test('of a send are marked if the sender is told of a failure', async () => {
    const { bus, span } = setUpTracing();
    await expect(bus.request('a')).rejects.toMatchObject({ code: 'no-responder' });
    expect(span('send a').attributes['error.type']).toBe('RequestError');
  });

  test("of a replay go into the subscriber's trace, and link to the send", () => {
    const { bus, span, parents } = setUpTracing();
    bus.sendSticky('theme');
    inSpan('render', () => bus.on('theme', () => {}, { type: 'sticky' }));
    expect(parents()['process theme']).toBe('render');
    const { spanId } = span('send theme').spanContext();
    expect(span('process theme').links).toMatchObject([{ context: { spanId } }]);
  });

  test('run through a store, with one for each attempt', async () => {
    const { bus, span, spans } = setUpTracing();
    const invoice = (_data, { attempt }) => attempt > 1 || Promise.reject(new Error('boom'));
    bus.on('a', invoice, { durable: 'billing' });
    const store = await durable(bus, memoryStore(), { tags: 'a', retry: { delay: () => 0 } });
    await bus.sendAsync('a');
    await bus.drain();
    await store.close();
    const { traceId, spanId } = span('send a').spanContext();
    expect(spans().filter(({ name }) => name === 'process a')).toMatchObject([
      { parentSpanContext: { traceId, spanId }, status: { code: SpanStatusCode.ERROR } },
      { parentSpanContext: { traceId, spanId }, status: { code: SpanStatusCode.UNSET } },
    ]);
  });

  test('keep a traceparent that the sender gives', () => {
    const { bus, span } = setUpTracing();
    const given = { traceId: 'a'.repeat(32), spanId: 'b'.repeat(16) };
    bus.on('a', () => {});
    bus.send('a', 1, { headers: { traceparent: `00-${given.traceId}-${given.spanId}-01` } });
    expect(span('send a')).toMatchObject({ kind: SpanKind.CLIENT, links: [{ context: given }] });
    expect(span('process a').parentSpanContext).toMatchObject(given);
  });
});

test('baggage is carried if it fits, and never gets an event refused', () => {
  const { bus, log } = setUpTracing();
  bus.on('a', (_data, { headers }) => log.push(Object.keys(headers)));
  const sendWith = (value: string, headers = {}) => {
    const baggage = propagation.createBaggage({ tenant: { value } });
    context.with(propagation.setBaggage(context.active(), baggage), () =>
      bus.send('a', 1, { headers }),
    );
  };
  sendWith('acme');
  sendWith('x'.repeat(4000), { own: 'x'.repeat(5000) });
  expect(log).toEqual([
    ['traceparent', 'baggage'],
    ['own', 'traceparent'],
  ]);
});

test('with no SDK, events pass as they are', () => {
  const { bus, log } = setUp();
  bus.use(openTelemetry());
  bus.on('a', (data, { headers }) => log.push(data, { ...headers }));
  bus.send('a', 1);
  expect(log).toEqual([1, {}]);
});

test('the four metrics count sends and calls, in seconds', async () => {
  const { bus, measured } = setUpTracing();
  for (const name of ['reserve', 'bill']) bus.on('order.*', { [name]() {} }[name]!);
  for (const id of [1, 2, 3]) bus.send(`order.${id}`);

  const all = await measured();
  const attributesOf = (operation: string, receiver?: string) => ({
    'messaging.system': 'apollo-rxbus',
    'messaging.operation.name': operation,
    'messaging.operation.type': operation,
    'messaging.destination.template': 'order.*',
    'messaging.destination.subscription.name': receiver,
  });
  const summaryOf = (name: string) => [
    all[name].descriptor.unit,
    ...all[name].dataPoints.map(({ attributes, value }) => [attributes, value.count ?? value]),
  ];
  const sends = [[attributesOf('send'), 3]];
  const calls = ['reserve', 'bill'].map((name) => [attributesOf('process', name), 3]);
  expect(summaryOf('messaging.client.sent.messages')).toEqual(['{message}', ...sends]);
  expect(summaryOf('messaging.client.operation.duration')).toEqual(['s', ...sends]);
  expect(summaryOf('messaging.client.consumed.messages')).toEqual(['{message}', ...calls]);
  expect(summaryOf('messaging.process.duration')).toEqual(['s', ...calls]);
});

describe('tags that hold ids', () => {
  test.each([
    ['order.7.paid', 'order.*.paid'],
    ['order.3f2504e0-4f89-11d3-9a0c-0305e82c3301.paid', 'order.*.paid'],
    ['user:507f1f77bcf86cd799439011:seen', 'user:*:seen'],
    ['doc/V1StGXR_ZxjdHiBkmyTqp', 'doc/*'],
    ['invoice.INV-2031', 'invoice.*'],
    ['api.v2.oauth2.base64', 'api.v2.oauth2.base64'],
    ['room.lobby.joined', 'room.*.joined'],
    ['room.lobby.left', 'room.**'],
  ])('%s is named %s, and stays whole in an attribute', (tag, name) => {
    const { bus, span } = setUpTracing({ templates: ['room.*.joined', 'room.**'] });
    bus.send(tag);
    expect(span(`send ${name}`).attributes['messaging.destination.name']).toBe(tag);
  });

  test('ids that look like words make 101 names and series, and leave room for other tags', async () => {
    const { bus, names, measured } = setUpTracing();
    for (let n = 0; n < 2000; n++) bus.send(`user.${wordOf(n)}.seen`);
    bus.send('order.placed');
    expect(names().slice(99)).toEqual(['send user.jj.seen', 'send user.**', 'send order.placed']);
    expect((await measured())['messaging.client.sent.messages'].dataPoints).toHaveLength(102);
  });

  test('past 1,000 names, a span has no tag in its name', async () => {
    const { bus, names, measured } = setUpTracing();
    for (let n = 0; n < 1500; n++) bus.send(`${wordOf(n)}.seen`);
    expect(names().slice(1000)).toEqual(['send']);
    expect((await measured())['messaging.client.sent.messages'].dataPoints).toHaveLength(1001);
  });
});

test.each([
  [{ templates: 'a.*' }, 'templates must be a list of patterns'],
  [{ template: [] }, '"template" in options must be one of templates'],
])('refuses the options %j', (options, message) => {
  expect(() => openTelemetry(options as any)).toThrow(message);
});
