import { formatPrice, PRODUCTS, type ProductId } from '../../shop/products.js';
import { h } from '../dom.js';

export function cartLine([id, quantity]: [ProductId, number]): HTMLElement {
  const { name, price } = PRODUCTS[id];
  const fewer = h('button', { value: id, ariaLabel: `One ${name} fewer` }, '−');
  const more = h('button', { className: 'more', value: id, ariaLabel: `One ${name} more` }, '+');
  return h(
    'li',
    {},
    h('img', { src: `/art/${id}.svg`, alt: '' }),
    h('strong', {}, name),
    h('div', { className: 'stepper' }, fewer, h('span', {}, String(quantity)), more),
    h('span', { className: 'price' }, formatPrice(price * quantity)),
  );
}
