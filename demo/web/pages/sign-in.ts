import { Route } from 'apollo-rxbus/router';
import { OnClick } from 'apollo-rxbus/view';
import { h } from '../dom.js';
import { router } from '../router.js';

@Route('/sign-in', { meta: { title: 'Sign in' } })
export class SignIn extends HTMLElement {
  enter(): void {
    const button = h('button', { className: 'primary' }, 'Continue as a guest');
    this.append(h('h2', {}, 'Sign in'), h('p', {}, 'An interceptor guards that page.'), button);
  }

  @OnClick('button')
  async signIn(): Promise<void> {
    sessionStorage.guest = 'yes';
    await router.resume();
  }
}
customElements.define('shop-sign-in', SignIn);
