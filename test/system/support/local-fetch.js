// Preloaded into tools that look for their own updates and have no switch for it, as `next dev`.
const { fetch } = globalThis;

globalThis.fetch = async (input, options) => {
  const { hostname } = new URL(input.url ?? input);
  if (['', 'localhost', '127.0.0.1', '[::1]'].includes(hostname)) return fetch(input, options);
  throw new TypeError(`A test may not fetch from ${hostname}.`);
};
