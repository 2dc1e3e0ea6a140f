import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { REPOSITORY, run } from '../support/run.js';

export type Files = Record<string, string>;

export function tsconfig(compilerOptions = {}, rest = {}) {
  const base = { target: 'es2022', module: 'preserve', strict: true, lib: ['es2022'], types: [] };
  return JSON.stringify({
    compilerOptions: { ...base, ...compilerOptions },
    include: ['src'],
    ...rest,
  });
}

/** A user's project outside the checkout, with the built package in it, for the running test. */
export function createApp(files: Files) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'apollo-plugin-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  const app = openApp(root);
  for (const part of ['package.json', 'dist/src']) {
    fs.cpSync(join(REPOSITORY, part), app.path(`node_modules/apollo-rxbus/${part}`), {
      recursive: true,
    });
  }
  app.link('node_modules/rxjs', join(REPOSITORY, 'node_modules/rxjs'));
  app.write({
    'package.json': '{ "name": "app", "type": "module" }',
    'tsconfig.json': tsconfig(),
    ...files,
  });
  return app;
}

export function openApp(root: string) {
  const path = (name: string) => join(root, name);
  const read = (name: string) => fs.readFileSync(path(name), 'utf8');
  const write = (files: Files) => {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(dirname(path(name)), { recursive: true });
      fs.writeFileSync(path(name), text);
    }
  };
  return {
    root,
    path,
    read,
    write,
    edit(name: string, from: string, to: string) {
      if (!read(name).includes(from)) throw new Error(`${name} has no "${from}"`);
      write({ [name]: read(name).replaceAll(from, to) });
    },
    link: (name: string, target: string) => fs.symlinkSync(target, path(name), 'junction'),
    /** The bundled scripts, by name. */
    chunks() {
      const names = fs.readdirSync(path('dist'), { recursive: true }) as string[];
      return Object.fromEntries(
        names.filter((it) => it.endsWith('.js')).map((it) => [it, read(`dist/${it}`)]),
      );
    },
    /** Runs the bundle, and gives the lines that it prints. */
    async run(entry = 'dist/main.js') {
      const output = await run(process.execPath, ['--enable-source-maps', entry], { cwd: root });
      return output.split('\n').filter(Boolean);
    },
  };
}

export type App = ReturnType<typeof openApp>;
