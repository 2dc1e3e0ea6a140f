import { Apollo, Receive } from 'apollo-rxbus';
import { Route } from 'apollo-rxbus/router';
import { BindView, BindViews, OnClick, View } from 'apollo-rxbus/view';
import { countItems, linesOf, type Cart } from '../../shop/cart.js';
import { formatPrice, type ProductId } from '../../shop/products.js';
import { h } from '../dom.js';
import { router } from '../router.js';
import { cartLine } from './cart-line.js';
import { Catalogue } from './catalogue.js';
import innerHTML from './checkout.html?raw';

@Route('/checkout', { meta: { title: 'Checkout' } })
@View('./checkout.html')
export class Checkout extends HTMLElement {
  @BindView('h2') heading!: HTMLHeadingElement;
  @BindView('.lines') lines!: HTMLUListElement;
  @BindViews('.stepper button') steppers!: HTMLButtonElement[];
  @BindView('[role=status]') message!: HTMLParagraphElement;
  @BindView('footer') payment!: HTMLElement;
  @BindView('.shipping') shipping!: HTMLElement;
  @BindView('.total') total!: HTMLElement;
  private cart: Cart = {};

  enter(): void {
    const panel = h('section', { className: 'checkout', ariaLabel: 'Checkout', innerHTML });
    this.append(panel, new Catalogue());
  }

  /** Sticky: the cart was filled before this class was even downloaded. */
  @Receive('cart.changed', Receive.Type.STICKY)
  async show(cart: Cart): Promise<void> {
    const focused = this.querySelector('.checkout :focus');
    this.cart = cart;
    this.lines.replaceChildren(...linesOf(cart).map(cartLine));
    this.payment.hidden = !countItems(cart);
    this.message.textContent = this.payment.hidden ? 'Your cart is empty.' : '';
    // The focused button may have been replaced, or have gone with its row.
    if (focused && (!focused.isConnected || this.payment.hidden)) {
      const successor = this.steppers.find(({ ariaLabel }) => ariaLabel === focused.ariaLabel);
      (successor ?? this.heading).focus();
    }

    const { shipping, total } = await Apollo.get().request('order.quote', cart);
    this.shipping.textContent = shipping ? formatPrice(shipping) : 'Free';
    this.total.textContent = formatPrice(total);
  }

  @OnClick('.stepper button')
  step(_event: MouseEvent, button: HTMLButtonElement): void {
    Apollo.get().send(
      button.matches('.more') ? 'cart.add' : 'cart.remove',
      button.value as ProductId,
    );
  }

  /** A double click places one order. */
  @OnClick('.pay', { backpressure: 'drop' })
  async pay(): Promise<void> {
    try {
      const { number, total } = await Apollo.get().request('order.place', this.cart);
      const link = h('a', { href: router.href('/orders/:number', { number }) }, `Order ${number}`);
      this.message.replaceChildren('Thank you. ', link, ` came to ${formatPrice(total)}.`);
    } catch (error) {
      this.message.textContent = `The order was not placed. ${String(error)}`;
    }
  }
}
customElements.define('shop-checkout', Checkout);
