export { bindUntilDestroyed, stickySignal } from './injectables.js';
export { provideApollo, type ProvideApolloOptions } from './provide-apollo.js';
