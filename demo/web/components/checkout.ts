import { Receive } from 'apollo-rxbus';
import { BindView, BindViews, On, OnClick, View } from 'apollo-rxbus/view';
import { countItems, linesOf, type Cart } from '../../shop/cart.js';
import { formatPrice, type ProductId } from '../../shop/products.js';
import { h } from '../dom.js';
import { cartLine } from './cart-line.js';
import innerHTML from './checkout.html?raw';
import { Component } from './component.js';

@View('./checkout.html')
export class Checkout extends Component {
  protected readonly root = h('section', {
    className: 'checkout',
    ariaLabel: 'Checkout',
    innerHTML,
  });
  @BindView('h2') title!: HTMLHeadingElement;
  @BindView('.lines') lines!: HTMLUListElement;
  @BindViews('.stepper button') steppers!: HTMLButtonElement[];
  @BindView('[role=status]') message!: HTMLParagraphElement;
  @BindView('footer') payment!: HTMLElement;
  @BindView('.shipping') shipping!: HTMLElement;
  @BindView('.total') total!: HTMLElement;
  private cart: Cart = {};

  /** Sticky: the cart was filled before this class was even downloaded. */
  @Receive('cart.changed', Receive.Type.STICKY)
  async show(cart: Cart): Promise<void> {
    const focused = this.root.querySelector(':focus');
    this.cart = cart;
    this.lines.replaceChildren(...linesOf(cart).map(cartLine));
    this.payment.hidden = !countItems(cart);
    this.message.textContent = this.payment.hidden ? 'Your cart is empty.' : '';
    // The focused button may have been replaced, or have gone with its row.
    if (focused && (!focused.isConnected || this.payment.hidden)) {
      const successor = this.steppers.find(({ ariaLabel }) => ariaLabel === focused.ariaLabel);
      (successor ?? this.title).focus();
    }

    const { shipping, total } = await this.bus.request('order.quote', cart);
    this.shipping.textContent = shipping ? formatPrice(shipping) : 'Free';
    this.total.textContent = formatPrice(total);
  }

  @OnClick('.stepper button')
  step(_event: MouseEvent, button: HTMLButtonElement): void {
    this.bus.send(button.matches('.more') ? 'cart.add' : 'cart.remove', button.value as ProductId);
  }

  /** A double click places one order. */
  @OnClick('.pay', { backpressure: 'drop' })
  async pay(): Promise<void> {
    try {
      const { number, total } = await this.bus.request('order.place', this.cart);
      this.message.textContent = `Thank you. Order ${number} came to ${formatPrice(total)}.`;
    } catch (error) {
      this.message.textContent = `The order was not placed. ${String(error)}`;
    }
  }

  @OnClick('.close')
  @On('keydown')
  close(event: MouseEvent | KeyboardEvent): void {
    if (!('key' in event) || event.key === 'Escape') this.bus.send('checkout.close');
  }
}
