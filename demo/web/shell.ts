import { Receive } from 'apollo-rxbus';
import type { CurrentRoute } from 'apollo-rxbus/router';
import { On, View } from 'apollo-rxbus/view';
import { CartBadge } from './components/cart-badge.js';
import { Toasts } from './components/toasts.js';

/** What stays around the pages. */
@View('./index.html')
export class Shell {
  @On('change', '#switches input')
  toggle(_event: Event, { name, checked }: HTMLInputElement): void {
    const Part = name === 'badge' ? CartBadge : Toasts;
    document.getElementById(name)!.replaceChildren(checked ? new Part() : '');
  }

  @Receive('route.changed')
  retitle({ meta }: CurrentRoute): void {
    document.title = `${String(meta.title)} · Slow Pour`;
  }
}
