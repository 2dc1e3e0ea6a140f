export { useBind, useReceive, useSticky } from './composables.js';
export { apolloPlugin, useBus, type ApolloPluginOptions } from './plugin.js';
