import { expect, test } from 'vitest';
import { node24Environment } from '../support/node24.js';
import { REPOSITORY, run } from '../support/run.js';

test('the demo type-checks', async () => {
  const args = ['node_modules/typescript-7/bin/tsc', '-p', 'demo/durable'];
  expect(await run('node', args, { cwd: REPOSITORY })).toBe('');
});

test('npm run demo:durable shows a rollback, a retry and a restart', async () => {
  const env = { ...(await node24Environment()), NO_COLOR: '1', FORCE_COLOR: undefined };
  const output = await run('npm', ['run', '--silent', 'demo:durable'], { cwd: REPOSITORY, env });
  const steps = output.split(/^\d\. .*$/m).slice(1);
  const linesOf = (step: string) => step.trim().replace(/ +/g, ' ').split('\n ').slice(0, -1);
  const handled = (id: number, attempt = 1) => [
    `Checkout sends order ${id}`,
    `Billing writes the invoice for order ${id}`,
    `Mail confirms order ${id} in attempt ${attempt}`,
  ];
  const failure = 'onError mail: Error: the mail server is down';
  // The kill may catch an event that has just been taken.
  steps[3] = steps[3]!.replaceAll('attempt 2', 'attempt 1');
  expect(steps.map((step) => linesOf(step).sort())).toEqual(
    [
      handled(1),
      ['Checkout sends order 2', 'Checkout rolls back: the card was declined'],
      [...handled(3, 3), failure, failure],
      [...handled(4), ...handled(5), 'Process kill -9'],
    ].map((lines) => lines.sort()),
  );
});
