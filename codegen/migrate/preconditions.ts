import { error, type Diagnostic } from '../shared/diagnostic.js';
import { locationAt, locationOf } from '../project/location.js';
import { PACKAGE_NAME } from '../project/packages.js';
import { ts } from '../project/typescript.js';
import { OLD_PACKAGE } from './read/old-api.js';
import type { Workspace } from './read/workspace.js';

/** What would make a migration miss something, or leave a project that cannot build. */
export function checkPreconditions({ files, program, checker, build }: Workspace): Diagnostic[] {
  const errors: Diagnostic[] = [];
  for (const file of files) {
    const [first] = program.getSyntacticDiagnostics(file);
    if (first) {
      const what = ts.flattenDiagnosticMessageText(first.messageText, ' ').replace(/\.$/, '');
      errors.push(error('syntax-error', locationAt(file, first.start), `${what}; mend the syntax`));
    }
  }
  const unresolved = files
    .flatMap(({ statements }) => statements.filter(ts.isImportDeclaration))
    .map(({ moduleSpecifier }) => moduleSpecifier as ts.StringLiteral)
    .find(
      (specifier) => OLD_PACKAGE.test(specifier.text) && !checker.getSymbolAtLocation(specifier),
    );
  if (unresolved) {
    const message = `${unresolved.text} cannot be found, and its types show where it is used; install the project's packages first`;
    errors.push(error('not-installed', locationOf(unresolved), message));
  }
  if (!build.files.resolve(PACKAGE_NAME, build.out)) {
    errors.push(
      error(
        'not-installed',
        build.config.file,
        `the project cannot import ${PACKAGE_NAME}; install it there first`,
      ),
    );
  }
  return errors;
}
