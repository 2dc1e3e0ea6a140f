import { displayPath } from '../../shared/diagnostic.js';
import { isCurrent, writeAtomically } from '../../generate/emit/output-file.js';
import { readFlow } from '../../analysis/flow/read-flow.js';
import { buildGraph } from '../../analysis/graph/build.js';
import { formatFor, FORMATS, isFormat, isGraphOutput } from '../../analysis/graph/formats.js';
import { exceedsMermaidLimits } from '../../analysis/graph/mermaid.js';
import { absolutePath, realPath } from '../../project/paths.js';
import { count, parseFlags, printDiagnostics, UsageError } from './command.js';

export const help = `Usage: apollo-rxbus graph [options]

Shows who sends and who receives each tag, with file and line.

  --project FILE   The tsconfig, or its folder (default: the nearest tsconfig.json)
  --format NAME    mermaid, json or html (default: by the extension of --out, else mermaid)
  --out FILE       The file to write (default: standard output)`;

export function run(args: string[]): number {
  const {
    project,
    out,
    format = formatFor(out),
  } = parseFlags(args, {
    project: { type: 'string', short: 'p' },
    format: { type: 'string' },
    out: { type: 'string' },
  });
  if (!isFormat(format)) throw new UsageError("Option '--format' must be mermaid, json or html");
  const { flow, diagnostics } = readFlow({ project });
  printDiagnostics(diagnostics);
  if (!flow) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    console.error(`Found ${count(errors, 'error')}. Nothing was written.`);
    return 1;
  }

  const graph = buildGraph(flow);
  const text = FORMATS[format](graph);
  if (out === undefined) {
    process.stdout.write(text);
  } else {
    const file = realPath(absolutePath(out));
    const wasCurrent = isCurrent(file, text, isGraphOutput);
    if (!wasCurrent) writeAtomically(file, text);
    const orphans = graph.tags.filter(({ orphan }) => orphan).length;
    const routes = graph.routes ? `, ${count(graph.routes.length, 'route')}` : '';
    const contents = `${count(graph.tags.length, 'tag')}, ${count(orphans, 'orphan')}${routes}`;
    const name = displayPath(file);
    console.log(wasCurrent ? `${name} is up to date: ${contents}.` : `Wrote ${name}: ${contents}.`);
  }
  if (format === 'mermaid' && exceedsMermaidLimits(graph)) {
    console.error('This graph is larger than Mermaid draws by default; try --format html.');
  }
  return 0;
}
