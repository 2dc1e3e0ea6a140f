import { expect, test } from 'vitest';
import { REPOSITORY, run } from '../system/support/run.js';

test('npm start generates the binder and plays the shop through', async () => {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  const output = await run('npm', ['start', '--silent'], { cwd: REPOSITORY, env });
  const steps = output.split(/^\d\. .*$/m).slice(1);
  const lines = steps.map((step) => step.trim().split('\n'));

  expect(lines.map((step) => step.pop())).toEqual(steps.map(() => expect.stringMatching('Why: ')));
  expect(lines.map((step) => step.map((line) => line.trim().replace(/ +/g, ' ')))).toEqual([
    ['CartBadge shows 1', 'CartBadge shows 2', 'CartBadge shows 3'],
    ['Checkout lists 2 x Stoneware mug, 1 x Morning beans'],
    ['Checkout lists 1 x Stoneware mug, 1 x Morning beans'],
    ['Checkout totals $31.50, with $5.00 for shipping'],
    [
      'Checkout gives a tenth off a first order, and offers credit, debit, invoice',
      'Invoice asks for $28.35 within 30 days',
    ],
    [
      'onError ReceiptPrinter.print: Error: No paper for receipt 1001',
      'Checkout lists nothing',
      'Checkout confirms order 1001',
    ],
    ['Inbox reads "Order 1001 is on its way"'],
    ['deadEvents nobody took cart.add', 'The bus has no receivers left'],
  ]);
});
