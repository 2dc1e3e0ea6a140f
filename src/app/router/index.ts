export { Param, Route } from './decorators.js';
export { browserHistory, hashHistory, memoryHistory } from './history/histories.js';
export { redirect } from './navigation/redirect.js';
export { createRouter } from './router.js';

export type { RouterHistory } from './history/router-history.js';
export type { Interceptor, NavigationResult } from './navigation/types.js';
export type { RouterOptions } from './options.js';
export type { CurrentRoute, RouteMatch, RouteMeta, RouteTable } from './route-table.js';
export type { Router } from './router.js';
