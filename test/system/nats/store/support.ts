import { durable, type DurableOptions } from 'apollo-rxbus/durable';
import { natsStore } from 'apollo-rxbus/nats';
import { onTestFinished } from 'vitest';
import { connectTo, service, type Server } from '../support.js';

/** A process of a service, which may open the store `shop`. */
export function worker() {
  const member = service();
  return {
    ...member,
    bind: (name: string) =>
      member.bus.on('shop.x', (n: number) => void member.handled.push(n), { durable: name }),
    open: async (server: Server, options: Partial<DurableOptions> = {}) => {
      const connection = await connectTo(server);
      const given = natsStore(connection, { name: 'shop' });
      const store = await durable(member.bus, given, { tags: 'shop.*', ...options });
      onTestFinished(() => store.close());
      return { ...store, connection };
    },
  };
}
