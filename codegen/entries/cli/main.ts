#!/usr/bin/env node
import module, { createRequire } from 'node:module';
import { DiagnosticError } from '../../shared/diagnostic.js';
import { printDiagnostics, UsageError, type Command } from './command.js';

// Loaded on demand, so that no command waits for another's libraries.
const COMMANDS: Record<string, [summary: string, load: () => Promise<Command>]> = {
  generate: ['Write the binder and the event types', () => import('./generate.js')],
  lint: ['Warn of event mistakes', () => import('./lint.js')],
  graph: ['Show who sends and receives each tag', () => import('./graph.js')],
  migrate: ['Port a Nest application from @nestjs/event-emitter', () => import('./migrate.js')],
};

const HELP = `Usage: apollo-rxbus <command> [options]

${Object.entries(COMMANDS)
  .map(([name, [summary]]) => `  ${name.padEnd(12)}${summary}`)
  .join('\n')}

  --help      Show this, or the options of a command
  --version   Show the version`;

async function main(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  const wantsHelp = args.includes('--help') || args.includes('-h');
  if (args.includes('--version') || args.includes('-v')) {
    const manifest = createRequire(import.meta.url)('apollo-rxbus/package.json') as {
      version: string;
    };
    console.log(manifest.version);
    return 0;
  }
  if (name === undefined || !Object.hasOwn(COMMANDS, name)) {
    if (!wantsHelp)
      throw new UsageError(name === undefined ? 'Name a command' : `Unknown command '${name}'`);
    console.log(HELP);
    return 0;
  }
  const command = await COMMANDS[name]![1]();
  if (!wantsHelp) return command.run(rest);
  console.log(command.help);
  return 0;
}

// Where Node has it, this spares compiling TypeScript's 9 MB of code at each start.
(module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

// A reader such as `head` may close the pipe before all is written.
process.stdout.on('error', (cause: NodeJS.ErrnoException) => {
  if (cause.code !== 'EPIPE') throw cause;
});

const args = process.argv.slice(2);
try {
  process.exitCode = await main(args);
} catch (cause) {
  if (cause instanceof UsageError) {
    const isCommand = Object.hasOwn(COMMANDS, args[0] ?? '');
    const advice = isCommand
      ? `Run \`apollo-rxbus ${args[0]} --help\` for its options.`
      : `\n${HELP}`;
    console.error(`apollo-rxbus: ${cause.message}.\n${advice}`);
    process.exitCode = 2;
  } else if (cause instanceof DiagnosticError) {
    printDiagnostics([cause.diagnostic]);
    process.exitCode = 1;
  } else {
    throw cause;
  }
}
