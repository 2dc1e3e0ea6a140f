import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { hasErrors } from '../../codegen/shared/diagnostic.js';
import { Generator } from '../../codegen/generate/generator.js';
import { PAGES, ROOT } from './pages.js';

// A page's TypeScript blocks make one project. A block whose first line is `// name.ts` is saved
// under that name. A block after `<!-- from: path -->` is instead an excerpt of a tested file.

const compilerOptions = {
  target: 'es2022',
  lib: ['esnext', 'dom'],
  types: ['node'],
  module: 'nodenext',
  moduleDetection: 'force',
  jsx: 'react-jsx',
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

const libraries = new Map<string, ts.SourceFile | undefined>();

function compile(folder: string) {
  const { options, fileNames } = ts.parseJsonConfigFileContent({ compilerOptions }, ts.sys, folder);
  const plain = ts.createCompilerHost(options);
  const getSourceFile = (name, version) => {
    if (!libraries.has(name)) libraries.set(name, plain.getSourceFile(name, version));
    return libraries.get(name);
  };
  const program = ts.createProgram(fileNames, options, { ...plain, getSourceFile });
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), plain);
}

const projects = PAGES.map(({ path, blocks }) => ({
  path,
  blocks: blocks.filter(({ from, language }) => !from && /^(tsx?|html)$/.test(language)),
})).filter(({ blocks }) => blocks.some(({ language }) => language !== 'html'));

it.each(projects)('compiles the examples of $path', ({ path, blocks }) => {
  const folder = join(ROOT, '.scratch/docs', basename(path, '.md'));
  rmSync(folder, { recursive: true, force: true });
  blocks.forEach(({ code, language }, at) => {
    const name =
      /^(?:\/\/|<!--) ([\w./-]+\.(?:tsx?|html))\b/.exec(code)?.[1] ??
      `example-${at + 1}.${language}`;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code, { flag: 'wx' });
  });
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));

  if (blocks.some(({ code }) => /@Receive|@Respond|\.generated\b/.test(code))) {
    const inSrc = blocks.some(({ code }) => /^\/\/ src\/[^]*\.generated\b/.test(code));
    const out = `${inSrc ? 'src/' : ''}apollo.generated.ts`;
    const { diagnostics } = new Generator({ cwd: folder, out }).generate();
    expect(hasErrors(diagnostics), JSON.stringify(diagnostics)).toBe(false);
  }
  expect(compile(folder)).toBe('');
});

const excerpts = PAGES.flatMap(({ path, blocks }) =>
  blocks.flatMap(({ from, code }) => (from ? { path, from, code } : [])),
);

it.each(excerpts)('$path quotes $from as it is', ({ from, code }) => {
  expect(readFileSync(join(ROOT, from), 'utf8')).toContain(code.trimEnd());
});
