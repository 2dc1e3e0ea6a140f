import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';
import { formatDiagnostic } from '../../../codegen/shared/diagnostic.js';
import { Generator, type GeneratorOptions } from '../../../codegen/generate/generator.js';

const PACKAGE = fileURLToPath(new URL('../../..', import.meta.url));

export const CLI = path.join(PACKAGE, 'dist/codegen/entries/cli/main.js');
export const OUTPUT = 'src/apollo.generated.ts';
export const IMPORT = "import { Apollo, Receive, Respond } from 'apollo-rxbus';";

export const COMPILERS = { 5: 'typescript-5', 6: 'typescript', 7: 'typescript-7' };

/** Every check that the compiler has. */
export const STRICTEST = {
  exactOptionalPropertyTypes: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  allowUnreachableCode: false,
  isolatedModules: true,
  verbatimModuleSyntax: true,
};

type Contents = string | Buffer | object;

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'apollo-rxbus-')));
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

export function tsconfig(options = {}, rest: object = { include: ['src'] }) {
  const base = {
    target: 'es2022',
    lib: ['es2022'],
    module: 'nodenext',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  return { compilerOptions: { ...base, ...options }, ...rest };
}

/** A module with one exported class that has these members. */
export function subscriber(members: string, before = '', name = 'Shop') {
  return `${IMPORT} ${before}\nexport class ${name} {\n${members}\n}\n`;
}

/** A project on disk, with the built package installed. */
export class TestProject {
  readonly folder: string;

  constructor(files: Record<string, Contents>, name = 'app') {
    const parent = fs.mkdtempSync(path.join(root, 'project-'));
    this.folder = path.join(parent, name);
    this.write({
      'package.json': { name: 'app', type: 'module' },
      'tsconfig.json': tsconfig(),
      ...files,
    });
    this.link(path.relative(this.folder, path.join(parent, 'node_modules/apollo-rxbus')), PACKAGE);
  }

  path(file: string) {
    return path.join(this.folder, file);
  }

  write(files: Record<string, Contents>) {
    for (const [file, contents] of Object.entries(files)) {
      const isRaw = typeof contents === 'string' || Buffer.isBuffer(contents);
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), isRaw ? contents : JSON.stringify(contents));
    }
  }

  link(file: string, target: string) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.symlinkSync(path.resolve(this.folder, target), this.path(file), 'junction');
  }

  linkInstalled(name: string) {
    this.link(`node_modules/${name}`, path.join(PACKAGE, 'node_modules', name));
  }

  remove(file: string) {
    fs.rmSync(this.path(file), { recursive: true });
  }

  read(file = OUTPUT) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  generator(options: GeneratorOptions = {}) {
    return new Generator({ cwd: this.folder, ...options });
  }

  /** Gives the output, and throws if there is any diagnostic. */
  generate(options: GeneratorOptions = {}) {
    const generator = this.generator(options);
    const { diagnostics } = generator.generate();
    if (diagnostics.length)
      throw new Error(diagnostics.map((each) => formatDiagnostic(each, this.folder)).join('\n'));
    return fs.readFileSync(generator.project.out, 'utf8');
  }

  /** The first line of each diagnostic. */
  problems(options: GeneratorOptions = {}) {
    const { diagnostics } = this.generator(options).generate();
    return diagnostics.map((each) => formatDiagnostic(each, this.folder).split('\n')[0]);
  }

  handlers(options: GeneratorOptions = {}) {
    const { model } = this.generator(options).analyze();
    return model.modules.flatMap(({ classes }) => classes.flatMap(({ handlers }) => handlers));
  }

  cli(...args: string[]) {
    return this.#node([CLI, ...args]);
  }

  /** The command, in a process that is stopped if it takes much time or memory. */
  cappedCli(...args: string[]) {
    return this.#node(['--max-old-space-size=256', CLI, ...args], 60_000);
  }

  /** What the compiler prints, which is nothing if all is well. */
  compile(compiler = 'typescript', args = ['--noEmit']) {
    const tsc = path.join(PACKAGE, 'node_modules', compiler, 'bin/tsc');
    const { status, stdout, stderr } = this.#node([tsc, ...args]);
    return stdout + stderr || (status === 0 ? '' : `exit status ${status}`);
  }

  /** Bundles and runs a program that prints JSON. */
  run(entry = 'src/main.ts') {
    const outfile = this.path('../bundle.mjs');
    buildSync({
      entryPoints: [this.path(entry)],
      outfile,
      bundle: true,
      platform: 'node',
      format: 'esm',
      target: 'node20',
      logLevel: 'silent',
    });
    return this.runBuilt(outfile);
  }

  runBuilt(file: string) {
    const { stdout, stderr } = this.#node([file]);
    if (stderr) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  #node(args: string[], timeout?: number) {
    return spawnSync(process.execPath, args, { cwd: this.folder, encoding: 'utf8', timeout });
  }
}

/**
 * A `main.ts` that has a `bus` with the generated binder, and prints `calls` at the end.
 * The bus does not warn of wrong payloads, which tests send on purpose.
 */
export function main(imports: string, body: string) {
  return `import { Apollo } from 'apollo-rxbus';
    import { SubscriberBinderImpl } from './apollo.generated.js';
    import { calls } from './calls.js';
    ${imports}
    declare const console: { log(text: string): void };
    const bus = new Apollo({ mismatch: 'skip' });
    bus.init(SubscriberBinderImpl.instance());
    ${body}
    console.log(JSON.stringify(calls));`;
}

export const CALLS = { 'src/calls.ts': 'export const calls: unknown[] = [];' };
