import { EVAL_FREE_PEERS, OURS } from '../bus/measure-bus.js';
import { median, medianOf } from '../averages.js';
import { durableTargets } from '../durable.js';
import { SIZE_TARGET } from '../size.js';
import { WORK } from './work.js';

const SENDS = ['send 1×1', 'send 1×10', 'send 1000×3'];
const EDITS = {
  subscriber: 'editing a subscriber',
  payloadType: 'editing a payload type',
  newSubscriber: 'adding a subscriber',
};
const PEERS = [...EVAL_FREE_PEERS, 'tseep'];

const EVERYDAY = [
  ['mount', ['node:events'], 1.5],
  ['many tags', ['EventEmitter2 (wildcard)'], 1],
  ['sticky in and out', ['BehaviorSubject'], 2],
  ['nested', ['node:events'], 3],
  ['unheard past pattern', ['EventEmitter2 (wildcard)'], 1],
  ['post', ['node:events'], 1.5],
  ['cold churn', ['mitt'], 1.5],
  ['dead events watched', ['node:events'], 1.2],
  ['sendSticky', ['BehaviorSubject'], 1],
  ['sendAsync', ['emittery', 'EventEmitter2'], 1],
];

/** Each target as `{ work, against, limit, ratios }`. A ratio is ours over theirs: less is better. */
export function compareWithTargets({ bus, generator, plugin, lint, router, nats, durable, size }) {
  const cost = (workload, name) => bus[workload][name];
  const best = (workload, names) => Math.min(...names.map((name) => cost(workload, name)));
  const versus = (workload, names) =>
    OURS.filter((ours) => cost(workload, ours)).map(
      (ours) => cost(workload, ours) / best(workload, names),
    );
  const overOwn = (workload, other) =>
    OURS.filter((ours) => cost(workload, ours)).map(
      (ours) => cost(workload, ours) / cost(other, ours),
    );
  const overSends = (names) =>
    OURS.map((_, at) =>
      Math.cbrt(SENDS.reduce((product, send) => product * versus(send, names)[at], 1)),
    );
  const run = (samples, key = 'ms') => medianOf(samples, key);
  const cold = run(generator.generate);

  return [
    [
      'Three sends, geometric mean',
      'fastest eval-free peer on each',
      1.05,
      overSends(EVAL_FREE_PEERS),
    ],
    ['Three sends, geometric mean', 'tseep', undefined, overSends(['tseep'])],
    ['Send to 1,000 instances', 'fastest eval-free peer', 1, versus('instances', EVAL_FREE_PEERS)],
    ['A handler takes `event`', 'a plain send', 3, overOwn('send 1×1, with event', 'send 1×1')],
    ['Types choose 1 of 3', 'a plain send to three', 3, overOwn('send 1×3, choosing', 'send 1×3')],
    ['One `receive` hook', 'a plain send', 6, overOwn('send 1×1, hooked', 'send 1×1')],
    ['3,000 sticky patterns', 'itself at 1,000', 1.5, overOwn('sticky rows 3k', 'sticky rows 1k')],
    [
      'Send among 100 patterns',
      'EventEmitter2',
      1 / 3,
      versus('wildcards', ['EventEmitter2 (wildcard)']),
    ],
    ['Subscribe and unsubscribe 10,000', 'fastest peer', 1, versus('churn 10k', PEERS)],
    ['The same, leaving oldest first', 'fastest peer', 1, versus('churn in order 10k', PEERS)],
    ...EVERYDAY.map(([workload, peers, limit]) => [
      WORK[workload],
      peers.join(', '),
      limit,
      versus(workload, peers),
    ]),
    ...['io', 'computation'].flatMap((thread) => [
      [
        `Burst of 10,000 on \`${thread}\``,
        'RxJS `observeOn`',
        0.1,
        versus(`${thread} 10k`, ['RxJS']),
      ],
      [
        `Burst of 100,000 on \`${thread}\``,
        'itself at 10,000',
        2,
        overOwn(`${thread} 100k`, `${thread} 10k`),
      ],
    ]),
    ['Heap for each handler', 'RxJS `filter`', 0.5, versus('heap', ['RxJS'])],
    [
      'Size of the core entry',
      `${SIZE_TARGET.toLocaleString('en')} bytes`,
      1,
      [size.core / SIZE_TARGET],
    ],
    ['Cold `generate`, time', '`tsc --noEmit`', 0.4, [cold / run(generator.tsc)]],
    [
      'Cold `generate`, memory',
      '`tsc --noEmit`',
      1,
      [run(generator.generate, 'bytes') / run(generator.tsc, 'bytes')],
    ],
    ['Cold `generate`, 20,000 files', 'itself at 2,000', 12, [run(generator.generateLarge) / cold]],
    ...Object.keys(EDITS).map((edit) => [
      `Watch, after ${EDITS[edit]}`,
      'a cold run',
      0.15,
      [run(generator.edits[edit]) / cold],
    ]),
    ...Object.entries({ 'Vite plugin': plugin.dev, 'Rollup plugin': plugin.build }).flatMap(
      ([mode, rounds]) =>
        Object.keys(rounds[0])
          .filter((edit) => edit in EDITS)
          .map((edit) => [
            `${mode}, after ${EDITS[edit]}`,
            'a cold run',
            0.15,
            [run(rounds, edit) / run(rounds, 'cold')],
          ]),
    ),
    ['`lint`', '`tsc --noEmit`', 0.5, [run(lint.lint) / run(lint.tsc)]],
    ...Object.entries(router).map(([urls, times]) => [
      `\`resolve\`, ${urls}`,
      'find-my-way',
      1,
      [median(times.resolve) / median(times['find-my-way'])],
    ]),
    ['NATS bridge, one tag', 'the bare client', 1.25, [median(nats.bare) / median(nats.bridge)]],
    [
      'NATS bridge, tags by turns',
      'the bare client',
      2,
      [median(nats.bareMixed) / median(nats.bridgeMixed)],
    ],
    ...durableTargets(durable),
  ].map(([work, against, limit, ratios]) => ({ work, against, limit, ratios }));
}
