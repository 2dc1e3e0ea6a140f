import { fork } from 'node:child_process';
import { once } from 'node:events';
import { SpanStatusCode } from '@opentelemetry/api';
import { expect, onTestFinished, test, vi } from 'vitest';
import { setUpServer } from './support.js';

test.each(['plain bridge', 'durable bridge', 'store'])(
  'one trace runs from an HTTP request through a scheduled handler and a %s into another process',
  async (kind) => {
    const { server } = await setUpServer();
    const spans: any[] = [];
    async function start(service: string) {
      const script = new URL('fixtures/traced.js', import.meta.url);
      const child = fork(script, [server.address, service, kind], { execArgv: [] });
      onTestFinished(() => void child.kill('SIGKILL'));
      const [{ port }] = await once(child, 'message');
      child.on('message', (span) => spans.push(span));
      return port as number;
    }
    await start('billing');
    const port = await start('web');

    // Two at once, so that a mix-up of contexts would show.
    const traceIds = ['a', 'b'].map((digit) => digit.repeat(32));
    const CALLER = 'c'.repeat(16);
    await Promise.all(
      traceIds.map((traceId, cart) =>
        fetch(`http://127.0.0.1:${port}/${cart}`, {
          method: 'POST',
          headers: { traceparent: `00-${traceId}-${CALLER}-01` },
        }),
      ),
    );
    await vi.waitFor(() => expect(spans).toHaveLength(14), { timeout: 60_000 });

    for (const traceId of traceIds) {
      const chainUnder = (parentId: string): any[] =>
        spans
          .filter((span) => span.traceId === traceId && span.parentId === parentId)
          .flatMap((span) => [span, ...chainUnder(span.spanId)]);
      const chain = chainUnder(CALLER);
      expect(chain.map(({ service, name }) => `${service}: ${name}`)).toEqual([
        'web: POST',
        'web: send cart.*.closed',
        'web: process cart.*.closed',
        'web: send shop.placed',
        'billing: process shop.placed',
        'billing: send card.charge',
        'billing: process card.charge',
      ]);
      const [sent, received] = chain.slice(3).map((it) => it.attributes['messaging.message.id']);
      expect(received).toBe(sent);
      expect(chain[6].status).toEqual({ code: SpanStatusCode.ERROR, message: 'declined' });
    }
  },
);
