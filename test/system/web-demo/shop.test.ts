import { describe, expect, test } from 'vitest';
import { serveShop } from './shop-page.js';

const CLICK = 'click {event: PointerEvent, element: HTMLButtonElement}';
const ROUTE = expect.stringMatching(/^route\.changed /);

describe.each(['development', 'production'] as const)('the shop in %s', (mode) => {
  const openShop = serveShop(mode);

  test('adds to the cart, with one toast and one pair of events', async () => {
    const shop = await openShop();
    await shop.button('Add Stoneware mug').click();
    expect(await shop.page.locator('shop-toasts p').allTextContents()).toEqual([
      'Stoneware mug added',
    ]);
    await shop.untilBadge(1);
    expect(await shop.rows('Events')).toEqual([
      CLICK,
      'cart.add "mug"',
      'cart.changed sticky {mug: 1}',
      ROUTE,
    ]);
    expect(await shop.rows('Sticky')).toEqual(['cart.changed {mug: 1}', ROUTE]);
    expect(await shop.rows('Dead')).toEqual([]);
  });

  test('downloads the checkout when it opens, and hands it the cart', async () => {
    const shop = await openShop();
    await shop.button('Add Stoneware mug').click({ clickCount: 2 });
    expect(await shop.hasDownloaded(/Place order/)).toBe(false);

    await shop.cartLink.click();
    await shop.untilText('$33.00');
    expect(await shop.hasDownloaded(/Place order/)).toBe(true);
    expect(await shop.checkout.getByRole('listitem').allTextContents()).toEqual([
      'Stoneware mug−2+$28.00',
    ]);
  });

  test('places and ships an order, though one of its receivers throws', async () => {
    const shop = await openShop();
    await shop.button('Add Gooseneck kettle').click();
    await shop.button('Add Morning beans').click();
    await shop.cartLink.click();
    await shop.button('Place order').click();
    await shop.untilText('Thank you. Order 1001 came to $70.50.');
    await shop.untilText('Order 1001 is on its way');
    await shop.untilBadge(0);
    expect(await shop.page.locator('#inspector .failed').allTextContents()).toEqual([
      'ReceiptPrinter.print failed: Error: No paper for receipt 1001',
    ]);
  });

  test('downloads a product page when its link is followed, and goes back', async () => {
    const shop = await openShop();
    expect(await shop.hasDownloaded(/define\(.shop-product/)).toBe(false);
    await shop.link('Hand grinder').click();
    await shop.page.locator('shop-product').waitFor();
    expect([shop.path(), await shop.page.title()]).toEqual([
      '/products/grinder',
      'Product · Slow Pour',
    ]);
    expect(await shop.hasDownloaded(/define\(.shop-product/)).toBe(true);
    await shop.button(/^Add/).click();
    await shop.page.goBack();
    await shop.link('Round teapot').waitFor();
    await shop.untilBadge(1);
  });

  test('opens a deep link, and the catalogue for a product that it does not have', async () => {
    const shop = await openShop('/products/kettle');
    expect(await shop.page.locator('#page h2').allTextContents()).toEqual(['Gooseneck kettle']);
    expect((await openShop('/products/toaster')).path()).toBe('/');
  });

  test("asks for a sign-in before an order's page, which then follows the order", async () => {
    const shop = await openShop('/checkout');
    await shop.button('Add Round teapot').click();
    await shop.page.clock.install();
    await shop.page.clock.pauseAt(Date.now() + 60_000);
    await shop.button('Place order').click();
    await shop.link('Order 1001').click();
    await shop.button('Continue as a guest').waitFor();
    expect([shop.path(), await shop.hasDownloaded(/Not placed/)]).toEqual(['/sign-in', false]);
    await shop.button('Continue as a guest').click();
    await shop.untilText('Being packed');
    await shop.page.clock.resume();
    await shop.untilText('Shipped');
    await shop.page.reload();
    await shop.untilText('Shipped');
    expect(shop.path()).toBe('/orders/1001');
  });

  test('stops calling removed components, and catches a new one up', async () => {
    const shop = await openShop('/checkout');
    const oldCheckout = await shop.checkout.elementHandle();
    const oldBadge = await shop.page.locator('shop-badge').elementHandle();
    await shop.link('Close checkout').click();
    await shop.checkout.waitFor({ state: 'detached' });
    await shop.mountSwitch('Cart badge').uncheck();
    await shop.mountSwitch('Toasts').uncheck();
    await shop.button('Add Round teapot').click();
    expect(await oldBadge.textContent()).toBe('');
    expect(await oldCheckout.textContent()).not.toContain('teapot');

    await shop.mountSwitch('Cart badge').check();
    await shop.untilBadge(1);
    await shop.cartLink.click();
    await shop.button('Place order').click();
    await shop.untilText('order.shipped');
    expect(await shop.page.locator('#toasts').textContent()).toBe('');
  });

  test('keeps the latest 50 rows of a panel, and counts them all', async () => {
    const shop = await openShop();
    await shop.button('Wish for Hand grinder').click({ clickCount: 59 });
    await shop.button('Wish for Round teapot').click();
    const dead = await shop.rows('Dead');
    expect([dead.length, dead[0]]).toEqual([50, 'wishlist.add "teapot"']);
    // Each is a click, with the event that it caused.
    expect(await shop.rows('Events')).toHaveLength(2 * 50);
    expect(await shop.page.locator('label:has-text("Dead") .count').textContent()).toBe('60');
  });

  test('shares the cart between two tabs, the second opened late', async () => {
    const first = await openShop();
    await first.button('Add Stoneware mug').click();
    const second = await first.openTab();
    await second.untilBadge(1);

    await second.button('Add Glass dripper').click();
    await first.untilBadge(2);
    expect(await first.rows('Events')).toEqual([
      'cart.changed sticky remote {mug: 1, dripper: 1}',
      CLICK,
      'cart.add "mug"',
      'cart.changed sticky {mug: 1}',
      ROUTE,
    ]);

    await first.cartLink.click();
    await first.button('Place order').click();
    await second.untilBadge(0);
    expect(await second.rows('Sticky')).toContain('cart.changed {}');
    expect([first.path(), second.path()]).toEqual(['/checkout', '/']);
  });

  test('takes an order from the keyboard alone, and never loses the focus', async () => {
    const { page, ...shop } = await openShop();
    const focused = () =>
      page.evaluate(() => document.activeElement!.ariaLabel ?? document.activeElement!.textContent);
    const pressOn = async (name: string, direction = 'Tab') => {
      for (let presses = 0; !(await focused()).trim().startsWith(name); presses++) {
        expect(presses, `key presses to reach ${name}`).toBeLessThan(30);
        await page.keyboard.press(direction);
      }
      await page.keyboard.press('Enter');
    };
    await pressOn('Add Stoneware mug');
    await pressOn('Add Morning beans');
    await pressOn('Cart', 'Shift+Tab');
    await shop.checkout.waitFor();
    expect(await focused()).toBe('Checkout');

    await pressOn('One Stoneware mug more');
    expect(await focused()).toBe('One Stoneware mug more');
    await pressOn('One Morning beans fewer');
    expect(await focused()).toBe('Checkout');
    await pressOn('Place order');
    await shop.untilText('Thank you. Order 1001 came to $33.00.');

    await pressOn('Close checkout');
    await shop.checkout.waitFor({ state: 'detached' });
    expect(await focused()).toBe('Stoneware mug');
  });

  test('fits a phone, with the checkout in view when it opens', async () => {
    const { page, ...shop } = await openShop('/', { viewport: { width: 320, height: 640 } });
    await shop.button('Add Round teapot').click();
    await shop.cartLink.click();
    const { y } = (await shop.checkout.getByRole('heading').boundingBox())!;
    expect(y).toBeGreaterThan(0);
    expect(y).toBeLessThan(640);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });

  test('loads nothing from another origin', async () => {
    const { page } = await openShop();
    const origins = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => new URL(name).origin),
    );
    expect([...new Set(origins)]).toEqual([new URL(page.url()).origin]);
  });
});
