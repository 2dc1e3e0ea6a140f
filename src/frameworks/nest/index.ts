export { ApolloModule } from './apollo-module.js';

export type { ApolloModuleOptions } from './options.js';
