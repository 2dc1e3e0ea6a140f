// Runs after `tsc`, and writes a `.cjs` file beside each module that a CommonJS program may load.
// Node and bundlers take the ES modules even for `require`; these files are for loaders like Jest.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, transformSync, type Plugin } from 'esbuild';

const RUN_TIME = './dist/src/';

/** Dependencies that have no CommonJS of their own, and so are copied into ours. */
const ESM_ONLY = ['devalue'];

const isEsmOnly = (specifier: string): boolean => ESM_ONLY.includes(specifier.split('/')[0]!);

/** Keeps one file for each module, so that all entry points share the same classes. */
const keepModulesApart: Plugin = {
  name: 'keep-modules-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      const isOurs = resolveDir.startsWith(join(process.cwd(), 'dist'));
      if (kind === 'entry-point' || !isOurs || isEsmOnly(path)) return undefined;
      return { path: path.startsWith('.') ? path.replace(/\.js$/, '.cjs') : path, external: true };
    });
  },
};

async function convertRunTime(): Promise<void> {
  await build({
    entryPoints: [`${RUN_TIME}**/*.js`],
    outdir: RUN_TIME,
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    platform: 'node',
    bundle: true,
    plugins: [keepModulesApart],
    // Jest refuses `import()` unless Node was started with a flag.
    supported: { 'dynamic-import': false },
    logOverride: { 'empty-import-meta': 'error' },
  });
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', ESM_ONLY.map(licenseOf).join('\n'));
}

function licenseOf(name: string): string {
  const folder = join('node_modules', name);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no license file, so it may not be copied.`);
  return `The .cjs files include ${name}:\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

function reexportsOf(entry: string): string[] {
  const declarations = readFileSync(entry.replace(/\.js$/, '.d.ts'), 'utf8');
  const hasDefault = /^export default |\bas default\b/m.test(declarations);
  const names = hasDefault ? ['*', '{ default }'] : ['*'];
  return names.map((each) => `export ${each} from './${basename(entry)}';\n`);
}

/** Two sets of declarations would be two `Apollo` types and two `ApolloEvents`, so we forward. */
function forwardDeclarations(entry: string): void {
  const ignore = '// @ts-ignore `node16` takes this for a `require`, but only types are read.\n';
  const lines = reexportsOf(entry).map((line) => ignore + line);
  writeFileSync(entry.replace(/\.js$/, '.d.cts'), lines.join(''));
}

/** Build tools run in Node itself, which can `require` an ES module. */
function forwardBuildTool(entry: string): void {
  const { code } = transformSync(reexportsOf(entry).join(''), { format: 'cjs', platform: 'node' });
  writeFileSync(entry.replace(/\.js$/, '.cjs'), code);
}

const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  exports: Record<string, string | { default: string }>;
};

await convertRunTime();
for (const target of Object.values(exports)) {
  if (typeof target === 'string') continue;
  forwardDeclarations(target.default);
  if (!target.default.startsWith(RUN_TIME)) forwardBuildTool(target.default);
}
