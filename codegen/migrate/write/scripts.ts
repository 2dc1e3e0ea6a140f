import path from 'node:path';
import { DiagnosticError, error } from '../../shared/diagnostic.js';
import { relativePath } from '../../project/paths.js';
import { readSourceText } from '../../project/source-text.js';
import { ts } from '../../project/typescript.js';
import { propertyOf } from '../read/syntax.js';

const BUILDS_OR_TESTS =
  /\bnest (build|start)\b|(^|[\s/])(_?mocha|ava|jest|vitest|tsc|tsc-watch|webpack|swc)(\.js)?(\s|$)|\s--test\b/;
const RUNS_SOURCE = /(^|[\s/])(nodemon|ts-node|tsx)\b/;

/** Other scripts run source too, such as a database's migrations, and have no use for the binder. */
function needsBinder(name: string, script: string): boolean {
  return (
    BUILDS_OR_TESTS.test(script) ||
    (RUNS_SOURCE.test(script) && /^(start|dev|serve|test|e2e)\b/.test(name))
  );
}

/** The `--project` flag for a command that runs beside `package.json`. */
export function projectFlag(manifest: string, config: string): string {
  const file = relativePath(path.dirname(manifest), config);
  if (/^[\w./@-]+$/.test(file)) return file === 'tsconfig.json' ? '' : ` --project ${file}`;
  if (!/["$`%\\!\p{Cc}]/u.test(file)) return ` --project "${file}"`;
  throw new DiagnosticError(
    error('unsafe-path', config, 'a script cannot name this path in every shell; rename it'),
  );
}

/**
 * The text of `package.json`, in which each script that compiles or tests generates first.
 * The command goes into the script itself, because Yarn runs no `pre` scripts.
 */
export function withGenerate(manifest: string, command: string): string {
  let { text } = readSourceText(manifest)!;
  try {
    JSON.parse(text);
  } catch (cause) {
    throw new DiagnosticError(
      error('syntax-error', manifest, `${(cause as Error).message}; mend the syntax`),
    );
  }
  const file = ts.parseJsonText(manifest, text);
  const root = file.statements[0]?.expression;
  const scripts = root && ts.isObjectLiteralExpression(root) && propertyOf(root, 'scripts');
  if (!scripts || !ts.isObjectLiteralExpression(scripts)) return text;
  for (const { name, initializer: script } of scripts.properties
    .filter(ts.isPropertyAssignment)
    .reverse()) {
    if (
      !ts.isStringLiteral(script) ||
      !needsBinder((name as ts.StringLiteral).text, script.text) ||
      script.text.includes(`${command} &&`)
    )
      continue;
    const start = script.getStart(file) + 1;
    text = text.slice(0, start) + JSON.stringify(`${command} && `).slice(1, -1) + text.slice(start);
  }
  return text;
}
