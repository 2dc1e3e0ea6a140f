export { bridge } from './bridge.js';
export { broadcastChannel } from './transports/broadcast-channel.js';
export { messagePort } from './transports/message-port.js';

export type { BridgeLink } from './bridge.js';
export type { BridgeOptions, Serializer } from './options.js';
export type {
  LinkStatus,
  OutgoingMessage,
  Transport,
  TransportConnection,
  TransportHost,
} from './transport.js';
