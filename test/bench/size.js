// `npm run check:size`: fails when the core entry outgrows its ceiling.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

export const SIZE_TARGET = 13_500;
/** The core is over its target. This ceiling keeps it from growing; lower it as the core shrinks. */
const CEILING = 18_420;

const ENTRY_POINTS = ['factory', 'view', 'router', 'react', 'bridge'];

function gzippedSize(contents) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: join(import.meta.dirname, '../..') },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['rxjs', 'react'],
    write: false,
    metafile: true,
  });
  const inputs = Object.keys(metafile.inputs);
  return { bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length, inputs };
}

export function measureSize() {
  const core = gzippedSize(`export * from 'apollo-rxbus';`);
  const foreign = core.inputs.filter((input) => input.includes('node_modules'));
  if (foreign.length)
    throw new Error(`The core entry must import only rxjs, not ${foreign.join()}`);
  const peer = gzippedSize(`import peer from 'eventemitter2'; export default peer;`);
  const added = ENTRY_POINTS.map((name) => {
    const both = gzippedSize(`export * from 'apollo-rxbus'; export * from 'apollo-rxbus/${name}';`);
    return [name, both.bytes - core.bytes];
  });
  return { core: core.bytes, EventEmitter2: peer.bytes, added: Object.fromEntries(added) };
}

if (process.argv[1] === import.meta.filename) {
  const { core, EventEmitter2 } = measureSize();
  console.log(
    `Core: ${core} bytes; ceiling ${CEILING}, target ${SIZE_TARGET}. EventEmitter2: ${EventEmitter2}.`,
  );
  if (core > CEILING) process.exitCode = 1;
}
