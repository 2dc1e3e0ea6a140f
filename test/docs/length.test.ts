import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, ROOT } from './pages.js';

it('keeps the manual under 19,000 words, counted as `wc -w` does', () => {
  const texts = PAGES.map(({ path }) => readFileSync(join(ROOT, path), 'utf8'));
  expect(texts.join('\n').match(/\S+/g)!.length).toBeLessThan(19_000);
});
