import { expect, test } from 'vitest';
import { createApp } from './app.js';

const MISSING = '"#total" matches nothing in ./cart.html; did you mean "#totals"?';

test('editing the template reruns the check', async () => {
  const project = await createApp('watch', 'standard');
  const printed = project.watch();
  await expect.poll(printed, { timeout: 120_000 }).toContain('apollo.generated.ts');
  expect(printed()).not.toContain('error');

  await project.edit('cart.html', 'id="total"', 'id="totals"');
  await expect.poll(printed, { timeout: 120_000 }).toContain(MISSING);
});

test('a template that does not fit fails the build of a plugin', async () => {
  const project = await createApp('misfit', 'legacy');
  await project.edit('cart.html', 'id="total"', 'id="totals"');
  await expect(project.bundle('inline')).rejects.toThrow(MISSING);
});
