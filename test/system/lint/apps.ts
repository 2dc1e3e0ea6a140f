// What a user adds to a new app. Each has one mistyped tag and one wrong payload.

const BUS = `import { Apollo, Receive } from 'apollo-rxbus';

export const bus = Apollo.get();

export class Cart {
  @Receive('cart.add') add(quantity: number) {}
  @Receive('cart.clear') clear() {}
}
`;

export const VUE_APP = {
  'src/bus.ts': BUS,
  'src/use-bound.ts': `import { onMounted, onUnmounted, reactive } from 'vue';
import { bus } from './bus';

export function useBound<T extends object>(target: T) {
  const state = reactive(target);
  onMounted(() => bus.bind(state));
  onUnmounted(() => bus.unbind(state));
  return state;
}
`,
  'src/components/Shop.vue': `<template>
  <!-- <script>bus.send('commented')</script> 🍵 -->
  <textarea v-for="(row, at) in bus.getStickyEvent('rows')" :key="at" :class="{ wide: row > 1 }" />
  <button @click="bus.send('cart.add', quantity)">{{ quantity }}</button>
  <button @click="quantity = 0; bus.send(CLEAR)">Clear</button>
  <Plain v-slot="{ row }" @done="() => track('click')" />
  <!-- apollo-rxbus-ignore never-received -->
  <button @click="bus.send('plugin.ready')">Ready</button>
  <button @click="bus.send('cart.dad')">Oops</button>
</template>

<script setup lang="ts" generic="T extends Array<string>">
import { ref } from 'vue';
import { bus, Cart } from '@/bus';
import Plain, { CLEAR } from '@/components/Plain.vue';
import { useBound } from '@/use-bound';

const quantity = ref(1);
useBound(new Cart());
bus.send('cart.add', quantity.value);
bus.send('cart.add', quantity);
const track = (name: string) => bus.send(\`track.\${name}\`);
bus.on(['track.click', 'page.shown'], () => {});
bus.sendSticky('rows', [1]);
</script>
`.replaceAll('\n', '\r\n'),
  'src/components/Plain.vue': `<script>
import { bus } from '../bus';

export const CLEAR = 'cart.clear';
export default {
  mounted: () => bus.send('page.shown'),
};
</script>
`,
};

export const SVELTE_APP = {
  'src/lib/bus.ts': BUS,
  'src/lib/Total.svelte': `<script module lang="ts">
  export const CLEAR = 'cart.clear';
</script>

<script lang="ts" generics="T extends Array<string>">
  import { bus } from './bus';
  const total = bus.subject('cart.total');
  total.next(0);
</script>

<output>{$total}</output>
`,
  'src/routes/+page.svelte': `<script lang="ts">
  import { onMount } from 'svelte';
  import { bus, Cart } from '$lib/bus';
  import Total, { CLEAR } from '$lib/Total.svelte';

  let quantity: number | undefined = $state();
  const cart = $state(new Cart());
  onMount(() => { const binder = bus.bind(cart); return () => binder.unbind(); });
  $effect(() => bus.send('cart.add', 'one'));
</script>

<svelte:head><script src="/other.js"></script></svelte:head>
<!-- <script>bus.send('commented')</script> 🍵 -->
{#if quantity && quantity < 9}
  <button onclick={() => bus.send('cart.add', quantity as number)}>{quantity}{cart}</button>
{:else}
  <textarea onblur={() => { bus.send(CLEAR); }}></textarea>
{/if}
<button onclick={() => bus.send('cart.dad')}><Total /></button>

<style lang="scss">
  $wide: 2em;
  button { width: $wide; }
</style>
`,
};
