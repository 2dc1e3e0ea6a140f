import { addMark, check, unplacedMarks } from '../../core/internal.js';
import type { ListenOptions, LongClickOptions } from './bindings.js';

// Each fits both standard decorators and `experimentalDecorators`.

interface ViewDecorator {
  (type: abstract new (...args: never) => object, context?: { readonly kind: 'class' }): void;
}

interface FieldDecorator {
  (value: unknown, context: { readonly kind: 'field' | 'accessor' }): void;
  (prototype: object, name: string, descriptor?: PropertyDescriptor): void;
}

interface HandlerDecorator {
  (method: (...args: never) => unknown, context: { readonly kind: 'method' }): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

/** The selector may also be `'window'` or `'document'`. With none, the root is meant. */
type Where<Options> = [selector?: string, options?: Options] | [options: Options];

/**
 * Has the build check the class against an HTML file, whose path starts at the class's folder.
 *
 * @example
 * ```@View('./cart.html') export class Cart {}```
 */
export function View(path: string): ViewDecorator;
export function View(): ViewDecorator {
  return () => {};
}

/**
 * The root's first matching element, at each read. With none it throws, unless the field is optional.
 *
 * @example
 * ```@BindView('#total') total!: HTMLOutputElement;```
 */
export function BindView(selector: string): FieldDecorator {
  return markWith('BindView', [selector]);
}

/**
 * An array of the root's matching elements, at each read.
 *
 * @example
 * ```@BindViews('li.item') items!: HTMLLIElement[];```
 */
export function BindViews(selector: string): FieldDecorator {
  return markWith('BindViews', [selector]);
}

/**
 * Calls the method with a DOM event, and the matching element that is nearest to its target.
 *
 * @example
 * ```@On('input', '#search') search(event: Event, field: HTMLInputElement) {}```
 */
export function On(event: string, ...where: Where<ListenOptions>): HandlerDecorator {
  return markWith('On', [event, ...where]);
}

/**
 * The same as `@On('click', …)`.
 *
 * @example
 * ```@OnClick('.pay', { backpressure: 'drop' }) async pay() {}```
 */
export function OnClick(...where: Where<ListenOptions>): HandlerDecorator {
  return markWith('OnClick', where);
}

/**
 * Calls the method with the `pointerdown` event of a long press. No click follows.
 *
 * @example
 * ```@OnLongClick('li.item') select(event: PointerEvent, item: HTMLLIElement) {}```
 */
export function OnLongClick(...where: Where<LongClickOptions>): HandlerDecorator {
  return markWith('OnLongClick', where);
}

function markWith(decorator: string, args: unknown[]): FieldDecorator & HandlerDecorator {
  return (holder: unknown, key: string | symbol | object) => {
    const context = typeof key === 'object' ? (key as ClassMemberDecoratorContext) : undefined;
    const name = String(context ? context.name : (key as string));
    check(context ? !context.static : typeof holder === 'object', name, 'an instance member');
    // As codegen/processors/built-in/view/read-member.ts writes it.
    const method = `${name} @${decorator}(${JSON.stringify(args).slice(1, -1)})`;
    const mark = { method, kind: 'view', options: {} };
    if (!context) return addMark(holder as object, mark);

    // A standard decorator is not shown its class. The first instance is.
    if (context.kind === 'method') addMark(holder as object, mark);
    unplacedMarks().add(mark);
    context.addInitializer(function (this: unknown) {
      unplacedMarks().delete(mark);
      addMark(Object.getPrototypeOf(this) as object, mark);
    });
  };
}
