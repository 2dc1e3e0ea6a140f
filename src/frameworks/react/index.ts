'use client';

export { BusProvider, useBus, type BusProviderProps } from './bus-provider.js';
export { useBind } from './use-bind.js';
export { useReceive } from './use-receive.js';
export { useSticky } from './use-sticky.js';
