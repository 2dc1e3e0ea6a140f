import { Buffer } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';

/** A webpack loader for TypeScript that carries on the source map it is given. */
export default function stripTypes(source, map) {
  const comment = `\n//# sourceMappingURL=data:application/json;base64,`;
  const input = map
    ? source + comment + Buffer.from(JSON.stringify(map)).toString('base64')
    : source;
  const result = transformSync(input, {
    loader: 'ts',
    target: 'es2022',
    sourcemap: true,
    sourcefile: this.resourcePath,
    tsconfigRaw: readFileSync(join(this.rootContext, 'tsconfig.json'), 'utf8'),
  });
  this.callback(null, result.code, JSON.parse(result.map));
}
