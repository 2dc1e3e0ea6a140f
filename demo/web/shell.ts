import { Receive, type Apollo } from 'apollo-rxbus';
import { BindView, On, OnClick, View } from 'apollo-rxbus/view';
import { CartBadge } from './components/cart-badge.js';
import { Catalogue } from './components/catalogue.js';
import type { Checkout } from './components/checkout.js';
import type { Component } from './components/component.js';
import { Toasts } from './components/toasts.js';
import { byId, h } from './dom.js';

/** By the id of the element that each is mounted in. */
const PARTS = {
  catalogue: { label: 'Catalogue', Part: Catalogue },
  badge: { label: 'Cart badge', Part: CartBadge },
  toasts: { label: 'Toasts', Part: Toasts },
};

/** The page around the components. */
@View('./index.html')
export class Shell {
  @BindView('#cart') cartButton!: HTMLButtonElement;
  @BindView('#checkout') checkoutHost!: HTMLElement;
  private readonly parts = new Map<string, Component>();
  private checkout: Checkout | undefined;

  constructor(private readonly bus: Apollo) {
    for (const [name, { label }] of Object.entries(PARTS)) {
      const input = h('input', { type: 'checkbox', role: 'switch', name, checked: true });
      byId('switches').append(h('label', {}, input, label));
      this.mount(name);
    }
  }

  @On('change', '#switches input')
  toggle(_event: Event, { name, checked }: HTMLInputElement): void {
    if (checked) this.mount(name);
    else this.parts.get(name)?.remove();
  }

  /** The checkout's code is fetched at the first click. Clicks are dropped while it loads. */
  @OnClick('#cart', { backpressure: 'drop' })
  async toggleCheckout(): Promise<void> {
    if (this.checkout) return this.closeCheckout();
    try {
      const { Checkout } = await import('./components/checkout.js');
      this.checkout = new Checkout(this.bus).mount(this.checkoutHost);
      this.checkout.title.focus();
      this.cartButton.ariaExpanded = 'true';
    } catch (error) {
      const text = `The checkout did not load. Reload the page to try again. (${String(error)})`;
      this.checkoutHost.replaceChildren(h('p', { className: 'checkout', role: 'alert' }, text));
    }
  }

  @Receive('checkout.close')
  closeCheckout(): void {
    this.checkout?.remove();
    this.checkout = undefined;
    this.cartButton.ariaExpanded = 'false';
    this.cartButton.focus();
  }

  private mount(id: string): void {
    this.parts.set(id, new PARTS[id as keyof typeof PARTS].Part(this.bus).mount(byId(id)));
  }
}
