// `npm run bench`: measures everything, and prints the figures and our targets. With `-- --write`
// it also puts the figures and the chart in the docs. `-- --rounds N` sets the number of rounds.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { measureBus } from './bus/measure-bus.js';
import { measureDurable } from './durable.js';
import { measureGenerator } from './generator.js';
import { measureLint } from './lint.js';
import { measureNats } from './nats.js';
import { measurePlugin } from './plugin.js';
import { drawChart } from './report/chart.js';
import { writeFigures, writeTargets } from './report/tables.js';
import { measureRouter } from './router.js';
import { measureSize } from './size.js';

const { values } = parseArgs({
  options: { write: { type: 'boolean' }, rounds: { type: 'string', default: '3' } },
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1)
  throw new TypeError('--rounds must be a positive integer');

const figures = {
  rounds,
  size: measureSize(),
  nats: await measureNats(rounds),
  durable: await measureDurable(rounds),
  bus: await measureBus(rounds),
  router: await measureRouter(rounds),
  lint: measureLint({ rounds }),
  plugin: measurePlugin({ rounds }),
  generator: await measureGenerator({ rounds }),
};

// The samples themselves, so that a fault in the report does not cost the whole run.
const scratch = join(import.meta.dirname, '../../.scratch');
mkdirSync(scratch, { recursive: true });
writeFileSync(join(scratch, 'figures.json'), JSON.stringify(figures));

const docs = join(import.meta.dirname, '../../docs');
const page = join(docs, 'performance.md');
const style = { ...(await resolveConfig(page)), filepath: page };
const tables = await format(writeFigures(figures), style);
console.log(`${tables}\n${await format(writeTargets(figures), style)}`);

if (values.write) {
  const [head, , tail] = readFileSync(page, 'utf8').split('<!-- figures -->');
  writeFileSync(page, [head, `\n\n${tables}\n`, tail].join('<!-- figures -->'));
  writeFileSync(join(docs, 'images/performance.svg'), drawChart(figures.bus));
}
