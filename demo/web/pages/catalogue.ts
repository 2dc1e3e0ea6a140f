import { Apollo } from 'apollo-rxbus';
import { Route } from 'apollo-rxbus/router';
import { OnClick } from 'apollo-rxbus/view';
import { formatPrice, PRODUCT_IDS, PRODUCTS, type ProductId } from '../../shop/products.js';
import { Component } from '../components/component.js';
import { h } from '../dom.js';
import { router } from '../router.js';

/** A page, and also a part of the checkout's. */
@Route('/', { meta: { title: 'Catalogue' } })
export class Catalogue extends Component {
  protected get products(): ProductId[] {
    return PRODUCT_IDS;
  }

  override connectedCallback(): void {
    const cards = this.products.map(card);
    this.replaceChildren(h('ul', { className: 'catalogue', ariaLabel: 'Catalogue' }, ...cards));
    super.connectedCallback();
  }

  @OnClick('.add')
  add(_event: MouseEvent, button: HTMLButtonElement): void {
    Apollo.get().send('cart.add', button.value as ProductId);
  }

  @OnClick('.wish')
  wish(_event: MouseEvent, button: HTMLButtonElement): void {
    // apollo-rxbus-ignore -- dead on purpose, for the inspector to show
    Apollo.get().send('wishlist.add', button.value);
  }
}
customElements.define('shop-catalogue', Catalogue);

function card(id: ProductId): HTMLElement {
  const { name, note, price } = PRODUCTS[id];
  const add = h('button', { className: 'add', value: id, ariaLabel: `Add ${name}` }, 'Add');
  const wish = h('button', { className: 'wish', value: id, ariaLabel: `Wish for ${name}` }, '♡');
  wish.title = 'Nothing receives this event: see Dead events';
  return h(
    'li',
    {},
    h('img', { src: `/art/${id}.svg`, alt: '' }),
    h('h2', {}, h('a', { href: router.href('/products/:product', { product: id }) }, name)),
    h('p', {}, note),
    h('footer', {}, h('strong', {}, formatPrice(price)), add),
    wish,
  );
}
