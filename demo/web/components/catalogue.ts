import { OnClick } from 'apollo-rxbus/view';
import { formatPrice, PRODUCT_IDS, PRODUCTS, type ProductId } from '../../shop/products.js';
import { h } from '../dom.js';
import { Component } from './component.js';

export class Catalogue extends Component {
  protected readonly root = h(
    'ul',
    { className: 'catalogue', ariaLabel: 'Catalogue' },
    ...PRODUCT_IDS.map(card),
  );

  @OnClick('.add')
  add(_event: MouseEvent, button: HTMLButtonElement): void {
    this.bus.send('cart.add', button.value as ProductId);
  }

  @OnClick('.wish')
  wish(_event: MouseEvent, button: HTMLButtonElement): void {
    // apollo-rxbus-ignore -- dead on purpose, for the inspector to show
    this.bus.send('wishlist.add', button.value);
  }
}

function card(id: ProductId): HTMLElement {
  const { name, note, price } = PRODUCTS[id];
  const add = h('button', { className: 'add', value: id, ariaLabel: `Add ${name}` }, 'Add');
  const wish = h('button', { className: 'wish', value: id, ariaLabel: `Wish for ${name}` }, '♡');
  wish.title = 'Nothing receives this event: see Dead events';
  return h(
    'li',
    {},
    h('img', { src: `art/${id}.svg`, alt: '' }),
    h('h2', {}, name),
    h('p', {}, note),
    h('footer', {}, h('strong', {}, formatPrice(price)), add),
    wish,
  );
}
