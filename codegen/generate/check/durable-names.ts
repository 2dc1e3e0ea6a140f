import path from 'node:path';
import { error, type Diagnostic } from '../../shared/diagnostic.js';
import type { SubscriberClass, SubscriberModule } from '../../shared/model.js';

/** Methods with one durable name would share its events, so each would miss some. */
export function checkDurableNames(modules: readonly SubscriberModule[]): Diagnostic[] {
  const owners = new Map<string, { subscriber: SubscriberClass; method: string; line: number }>();
  const diagnostics: Diagnostic[] = [];
  for (const subscriber of modules.flatMap(({ classes }) => classes)) {
    for (const { method, options, location } of subscriber.handlers) {
      if (options.durable === undefined) continue;
      const owner = owners.get(options.durable) ?? { subscriber, method, line: location.line };
      owners.set(options.durable, owner);
      if (owner.subscriber === subscriber && owner.method === method) continue;

      const name = [owner.subscriber.name, owner.method].filter(Boolean).join('.');
      const place = `${path.basename(owner.subscriber.location.file)}:${owner.line}`;
      const message = `${name} (${place}) already has the durable name ${JSON.stringify(options.durable)}; give each method its own`;
      diagnostics.push(error('duplicate-durable', location, message));
    }
  }
  return diagnostics;
}
