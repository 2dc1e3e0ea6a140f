export { attachView } from './attach-view.js';
export { BindView, BindViews, On, OnClick, OnLongClick, View } from './decorators.js';

export type { ListenOptions, LongClickOptions } from './bindings.js';
