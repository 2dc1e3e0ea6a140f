import type { StandardSchemaV1 } from '@standard-schema/spec';
import { check } from '../../core/internal.js';
import { markField, markPath } from './marks.js';
import type { RouteMeta } from './route-table.js';

interface RouteOptions {
  /** Constants that interceptors see before the page loads. */
  meta?: RouteMeta;
  /** Pages of one group are one chunk. */
  group?: string;
  /**
   * Keeps the page when only its parameters change. It is for a Lit page, whose `update` is Lit's.
   * Default: whether the page has `update({ signal })`.
   */
  keep?: boolean;
}

interface ParamOptions {
  /** Its name in the URL. Default: the field's. */
  name?: string;
  /** Parses the URL's text, in place of the parser that the field's type gives. */
  schema?: StandardSchemaV1;
}

/** Fits both standard decorators and `experimentalDecorators`. */
type PageDecorator = (page: new () => object, context?: { readonly kind: 'class' }) => void;

interface FieldDecorator {
  (value: unknown, context: { readonly kind: 'field' | 'accessor' }): void;
  (prototype: object, name: string, descriptor?: PropertyDescriptor): void;
}

/**
 * Marks a class as the page at `path`. The generator lists it in `routes.generated.ts`.
 *
 * @example
 * ```@Route('/orders/:id') export class OrderPage extends HTMLElement {}```
 */
export function Route(path: string, _options?: RouteOptions): PageDecorator {
  check(typeof path === 'string', 'path', 'a string');
  return (page) => markPath(page.prototype as object, path);
}

/**
 * Marks a field of a page as a parameter: from the path if that names it, else from the query.
 *
 * @example
 * ```@Param({ name: 'id' }) order!: number;```
 */
export function Param(_options?: ParamOptions): FieldDecorator {
  return (holder: unknown, key: string | object) => {
    if (typeof key === 'string') return markField(holder as object, key);
    // A standard decorator does not see the class. An instance shows it.
    const context = key as ClassFieldDecoratorContext;
    context.addInitializer(function () {
      markField(Object.getPrototypeOf(this) as object, String(context.name));
    });
  };
}
