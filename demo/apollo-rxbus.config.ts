import { code, defineConfig, defineProcessor, type Reference } from 'apollo-rxbus/processor';

/** Lists every `@Coupon`, with its doc comment as the text that the shopper sees. */
const coupons = defineProcessor({
  name: 'coupons',
  decorators: [{ from: './terminal/coupon.ts', name: 'Coupon', on: ['class'] }],
  read({ node, args }, context) {
    const offer = node.getJsDocs()[0]?.getDescription().trim();
    if (!offer) context.error(node, 'a coupon needs a doc comment that tells its offer; add one');
    return { word: args[0] as string, offer, type: context.reference(node) };
  },
  emit(found, context) {
    const taken = new Map<string, Reference>();
    for (const { word, type } of found) {
      const first = taken.get(word);
      if (first) context.error(type, `${first.name} is the coupon ${word} already; choose another`);
      taken.set(word, type);
    }
    const table = Object.fromEntries(found.map(({ word, ...coupon }) => [word, coupon]));
    context.file('coupons.generated.ts', code`export const coupons = ${table};`);
  },
});

export default defineConfig({ processors: [coupons] });
