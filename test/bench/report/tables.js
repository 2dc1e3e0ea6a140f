import { cpus, totalmem } from 'node:os';
import { median, medianOf } from '../averages.js';
import { EVAL_FREE_PEERS, OURS } from '../bus/measure-bus.js';
import { durableFigures } from '../durable.js';
import { compareWithTargets } from './targets.js';
import { WORK } from './work.js';

const EVERYONE = [...OURS, ...EVAL_FREE_PEERS, 'tseep'];

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const amount = (value) =>
  value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 });
const times = (ratio) => `${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}×`;
const isRunByEveryone = (row) => EVERYONE.every((name) => name in row);

function everyoneTable(bus) {
  const rows = Object.entries(WORK)
    .filter(([workload]) => isRunByEveryone(bus[workload]))
    .map(([workload, label]) => [label, ...EVERYONE.map((name) => amount(bus[workload][name]))]);
  return table(['Work', ...EVERYONE], rows);
}

function everydayTable(bus) {
  const rows = Object.entries(WORK)
    .filter(([workload]) => !isRunByEveryone(bus[workload]))
    .map(([workload, label]) => {
      const row = bus[workload];
      const [peer] = Object.keys(row)
        .filter((name) => !OURS.includes(name))
        .sort((a, b) => row[a] - row[b]);
      const ours = OURS.map((name) => (row[name] ? amount(row[name]) : ''));
      return [
        label,
        ...ours,
        peer ? `${peer.replace(' (wildcard)', '')} ${amount(row[peer])}` : '',
      ];
    });
  return table(['Work', ...OURS, 'Peer'], rows);
}

function toolsTable({ generator, lint, router, nats, durable, size }) {
  const time = (samples) => `${amount(medianOf(samples, 'ms'))} ms`;
  const run = (samples) => `${time(samples)}, ${amount(medianOf(samples, 'bytes') / 1e6)} MB`;
  const rate = (rounds) => `${amount(median(rounds))}/s`;
  const edits = ['subscriber', 'sharedConstant', 'sharedType'].map((edit) =>
    time(generator.edits[edit]),
  );
  const routers = router['plain paths'];
  const lookUp = (name) => `${amount(median(routers[name]))} ns`;
  const otherRouters = Object.keys(routers).filter((name) => name !== 'resolve');
  const added = Object.entries(size.added).map(([name, bytes]) => `\`${name}\` ${amount(bytes)}`);
  return table(
    ['Work', 'Ours', 'Peer'],
    [
      ['The core, bytes', amount(size.core), `EventEmitter2 ${amount(size.EventEmitter2)}`],
      ['What an entry point adds', added.join('; '), ''],
      ['`generate`', run(generator.generate), `\`tsc --noEmit\` ${run(generator.tsc)}`],
      ['`generate`, 20,000 files', run(generator.generateLarge), ''],
      ['Watch: edit a subscriber; a tag that 300 use; a type that all use', edits.join('; '), ''],
      ['`lint`', time(lint.lint), `\`tsc --noEmit\` ${time(lint.tsc)}`],
      [
        '`resolve` among 1,000 routes',
        lookUp('resolve'),
        otherRouters.map((name) => `${name} ${lookUp(name)}`).join('; '),
      ],
      ['NATS events, one tag', rate(nats.bridge), `bare client ${rate(nats.bare)}`],
      ['NATS events, mixed tags', rate(nats.bridgeMixed), `bare client ${rate(nats.bareMixed)}`],
      ...durableFigures(durable),
    ],
  );
}

/** Us beside the peers, for the docs. */
export function writeFigures(figures) {
  const machine = `${cpus().length} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `Nanoseconds for one send, or one subscription in and out. Less is better.

${everyoneTable(figures.bus)}

Everyday work, with three receivers unless the row says otherwise:

${everydayTable(figures.bus)}

Size and tools:

${toolsTable(figures)}

All are from one run of ${figures.rounds} round${figures.rounds === 1 ? '' : 's'} on ${machine}, ${process.platform}, Node ${process.versions.node}.
`;
}

export function writeTargets(figures) {
  const rows = compareWithTargets(figures).map(({ work, against, limit, ratios }) => {
    const cells = ratios.flatMap((ratio) => {
      if (ratio === undefined) return [];
      return ratio > limit ? `**${times(ratio)} (missed)**` : times(ratio);
    });
    return [work, against, limit ? times(limit) : 'none', cells.join(' / ')];
  });
  return `Our targets. A ratio is our cost over the other's. Two figures are \`on()\` / generated bindings.

${table(['Work', 'Against', 'At most', 'Measured'], rows)}
`;
}
