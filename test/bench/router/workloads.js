const SECTIONS = 'orders products users invoices teams reports articles tickets events settings';
const AREAS = [
  ...'admin shop support billing partners docs account studio warehouse finance'.split(' '),
  ...'marketing legal people research sales security travel training media labs'.split(' '),
];
// No `/new` beside `/:id`, which Hono's RegExpRouter refuses.
const ENDINGS = ['', '-archive', '/:id', '/:id/edit', '/:id/items/:sku'];

/** 1,000 routes, of two to five segments. Three in five have parameters. */
export const PATHS = AREAS.flatMap((area) =>
  SECTIONS.split(' ').flatMap((section) =>
    ENDINGS.map((end) => `/${area}/${section}${end.replace(':id', `:${section}Id`)}`),
  ),
);

const URLS = 10_000;

/** Each gives `{ url, path }` at random, but the same each time. A miss has no `path`. */
export const WORKLOADS = {
  'plain paths': () => requests(() => undefined),
  // Of ten URLs, two have a query, one an escape (where there is a :sku), and one matches nothing.
  'queries, escapes and misses': () =>
    requests(({ url, path }, random) => {
      const kind = random(10);
      if (kind < 2) return { url: `${url}?tab=history&page=${random(50)}`, path };
      if (kind === 2) return { url: url.replace('sku-', 'caf%C3%A9%20'), path };
      if (kind === 3) return { url: `${url}/no/such/page` };
    }),
};

function requests(vary) {
  let state = 1;
  const random = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const list = Array.from({ length: URLS }, () => {
    const path = PATHS[random(PATHS.length)];
    const url = path
      .replace(/:\w+Id/, random(1e6))
      .replace(':sku', `sku-${random(1e6).toString(36)}`);
    return vary({ url, path }, random) ?? { url, path };
  });
  // Flat strings, as a program would be handed, and not the ropes that joining makes.
  return JSON.parse(JSON.stringify(list));
}
