import { check } from '../../../core/internal.js';
import type { Transport } from '../transport.js';

/**
 * Reaches the tabs and workers of one origin, or the threads of one Node process.
 *
 * @example
 * await bridge(bus, broadcastChannel('shop'), { tags: 'cart.**' });
 */
export function broadcastChannel(name: string): Transport {
  check(typeof name === 'string' && name, 'name', 'a non-empty string');
  return {
    name: `broadcastChannel("${name}")`,
    open(host) {
      const channel = new BroadcastChannel(name);
      channel.onmessage = (event) => host.receive(event.data);
      channel.onmessageerror = () => host.receive(undefined);

      // A tab that is closed or put away says so, and catches up if it comes back.
      const hide = (): void => host.setStatus('disconnected');
      const show = (): void => host.setStatus('connected');
      const page = typeof document === 'undefined' ? undefined : document.defaultView;
      page?.addEventListener('pagehide', hide);
      page?.addEventListener('pageshow', show);

      show();
      return {
        send: ({ text }) => channel.postMessage(text),
        close() {
          page?.removeEventListener('pagehide', hide);
          page?.removeEventListener('pageshow', show);
          channel.close();
        },
      };
    },
  };
}
