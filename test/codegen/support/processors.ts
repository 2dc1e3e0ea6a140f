import {
  code,
  defineProcessor,
  lazy,
  testProcessor,
  type Processor,
} from '../../../codegen/entries/processor/index.js';

/** A decorator that fits classes and members, in both decorator modes. */
export const COMMAND = {
  'src/command.ts': `
    export function Command(..._args: unknown[]) {
      return (..._target: unknown[]): void => {};
    }`,
};

export const USES_COMMAND = "import { Command } from './command.js';";

export function command(name: string, args = `'${name.toLowerCase()}'`, body = 'run() {}') {
  return `${USES_COMMAND}\n@Command(${args})\nexport class ${name} {\n${body}\n}\n`;
}

/** The processor of the tutorial, with some of its parts replaced. */
export function commands(changes: Partial<Processor<any, any>> = {}): Processor {
  const processor = defineProcessor({
    name: 'commands',
    decorators: [{ from: './src/command.ts', name: 'Command', on: ['class'] }],
    read({ node, args }, context) {
      if (!node.getMethod('run')) context.error(node, 'a command needs run(); add one');
      return { name: args[0], type: context.reference(node) };
    },
    emit(found, context) {
      const rows = found.map(({ name, type }) => [name, lazy(type)]);
      context.file('commands.generated.ts', code`export const commands = ${rows} as const;`);
    },
  });
  return { ...processor, ...changes };
}

/** Each diagnostic of a run in memory, as `file:line code: message`. */
export function problemsOf(processor: Processor, files: Record<string, string>) {
  const { diagnostics } = testProcessor(processor, { files: { ...COMMAND, ...files } });
  return diagnostics.map(({ location, code, message }) => {
    const place = typeof location === 'string' ? location : `${location.file}:${location.line}`;
    return `${place} ${code}: ${message}`;
  });
}

/**
 * A config file with a processor for `@Command`. `read` and `emit` are their bodies. Each call of
 * `read` is noted in `globalThis.reads`.
 */
export function config({
  read = 'return { name: args[0], type: context.reference(node) };',
  emit = `const rows = found.map(({ name, type }) => [name, lazy(type)]);
    if (rows.length) context.file('commands.generated.ts', code\`export const commands = \${rows} as const;\`);`,
  decorator = "name: 'Command', on: ['class']",
  before = '',
} = {}) {
  return {
    'apollo-rxbus.config.ts': `
      import { code, defineConfig, defineProcessor, lazy } from 'apollo-rxbus/processor';
      ${before}
      const commands = defineProcessor({
        name: 'commands',
        decorators: [{ from: './src/command.ts', ${decorator} }],
        read({ node, args }, context) {
          (globalThis as any).reads?.push(node.getName());
          ${read}
        },
        emit(found, context) {
          ${emit}
        },
      });
      export default defineConfig({ processors: [commands] });`,
  };
}
