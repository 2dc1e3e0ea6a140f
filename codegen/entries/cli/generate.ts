import type { Generator } from '../../generate/generator.js';
import { isOutputName } from '../../project/paths.js';
import { parseFlags, printDiagnostics, UsageError } from './command.js';
import { report } from './report.js';

export const help = `Usage: apollo-rxbus generate [options]

Writes the binder and the event types for every @Receive and @Respond in a project,
and the files of its processors.

  --project FILE   The tsconfig, or its folder (default: the nearest tsconfig.json)
  --out FILE       The file to write (default: src/apollo.generated.ts beside the tsconfig)
  --include GLOB   Bind only the subscribers in these files; may be repeated
  --inline         Write only the types, and leave the bindings to the bundler plugin
  --watch          Keep running, and write again after each change
  --check          Write nothing; exit with 1 if a file is out of date`;

export async function run(args: string[]): Promise<number> {
  const { watch, check, ...options } = parseFlags(args, {
    project: { type: 'string', short: 'p' },
    out: { type: 'string' },
    include: { type: 'string', multiple: true },
    inline: { type: 'boolean' },
    watch: { type: 'boolean', short: 'w' },
    check: { type: 'boolean' },
  });
  if (watch && check) throw new UsageError("Options '--watch' and '--check' cannot be combined");
  if (options.out !== undefined && !isOutputName(options.out)) {
    throw new UsageError("Option '--out' must name a .ts, .mts or .cts file, and not a .d.ts");
  }
  // Loading the compiler takes a while, and help and usage errors need not wait for it.
  const { Generator } = await import('../../generate/generator.js');
  const generator = new Generator(options);
  if (watch) return watchUntilStopped(generator);
  return report(generator, generator.generate({ write: !check }));
}

async function watchUntilStopped(generator: Generator): Promise<number> {
  const stopped = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, resolve);
  });
  const { Watcher } = await import('../watch/watcher.js');
  const watcher = new Watcher(generator, {
    onRun: (generation) => report(generator, generation),
    onError: (diagnostic) => printDiagnostics([diagnostic]),
  });
  console.log('Watching for changes. Press Ctrl-C to stop.');
  await stopped;
  await watcher.close();
  return 0;
}
