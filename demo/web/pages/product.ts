import { Param, Route } from 'apollo-rxbus/router';
import type { ProductId } from '../../shop/products.js';
import { Catalogue } from './catalogue.js';

@Route('/products/:product', { meta: { title: 'Product' } })
export class ProductPage extends Catalogue {
  /** Its type lists the products, so a link to any other is not found. */
  @Param() product!: ProductId;

  protected override get products(): ProductId[] {
    return [this.product];
  }
}
customElements.define('shop-product', ProductPage);
