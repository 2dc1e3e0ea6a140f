import type { BridgePort } from '../../../core/internal.js';
import type { DurableHost } from '../durable-host.js';
import { CATCH_ALL, type Receivers } from '../receivers.js';
import { readMessage, tagIn } from '../wire/message.js';
import type { Link } from './link.js';

export function createDurableHost(link: Link, port: BridgePort, receivers: Receivers): DurableHost {
  const { tags } = link;
  return {
    deliver: (text, source) => link.deliver(text, source),
    decode(text) {
      const tag = tags.labelOf(tagIn(text));
      try {
        return { tag, data: link.codec.read(readMessage(text)) };
      } catch {
        return { tag, data: undefined };
      }
    },
    hasReceiver(name) {
      const tag = tags.admit(name);
      return !!tag && receivers.has(link, tag);
    },
    hasCatchAll: () => port.receiverTags().includes(CATCH_ALL),
    receiverPatterns: () => receivers.patterns(link),
    changes: receivers.changes,
    isWatched: () => port.isWatched(),
    isClosing: () => link.isStopped,
    isAwaitingStart: () => link.isAwaitingStart,
    setStalled: (stalled) => link.statusTracker.setStalled(stalled),
    warn: (code, message, name) =>
      port.warn({ code, message, tag: tags.labelOf(name), receiver: link.name }),
  };
}
