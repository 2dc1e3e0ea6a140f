import type { Model } from '../../../shared/model.js';
import { isOurFile } from '../../../project/packages.js';
import { ts } from '../../../project/typescript.js';
import type { UseDraft } from './use-draft.js';
import { siteOf } from './places.js';
import { named } from '../tags.js';

const SECTIONS = [
  ['events', 'receive'],
  ['requests', 'respond'],
] as const;

/** The tags that installed libraries receive and answer, as their own generated types tell. */
export function usesOfLibraries(program: ts.Program): UseDraft[] {
  const checker = program.getTypeChecker();
  return membersOfOurs(program, 'GeneratedTypes').flatMap((library) =>
    SECTIONS.flatMap(([section, role]): UseDraft[] => {
      const member = checker.getTypeOfSymbol(library).getProperty(section);
      const node = member?.valueDeclaration;
      if (!node) return [];
      const tags = checker
        .getTypeOfSymbol(member)
        .getProperties()
        .map(({ name }) => named(name));
      const site = siteOf(node);
      const use = { role, via: 'library', site, tags, isSticky: false, isUnconfirmed: true };
      return [{ use, node, calls: [] }];
    }),
  );
}

/** The tags that are declared by hand, or get a type from a handler of the project. */
export function typedTagsOf(program: ts.Program, { modules }: Model): Set<string> {
  const declared = ['ApolloEvents', 'ApolloRequests'].flatMap((it) => membersOfOurs(program, it));
  const handled = modules
    .flatMap(({ classes }) => classes.flatMap(({ handlers }) => handlers))
    .flatMap(({ payload, options }) => (payload.isTyped ? options.tags : []))
    .filter((tag) => typeof tag === 'string');
  return new Set([...declared.map(({ name }) => name), ...handled]);
}

/** What `declare module` has added to an interface of this package. */
function membersOfOurs(program: ts.Program, interfaceName: string): ts.Symbol[] {
  return program
    .getSourceFiles()
    .filter(({ fileName }) => isOurFile(fileName))
    .flatMap(({ statements }) => statements.filter(ts.isInterfaceDeclaration))
    .filter(({ name }) => name.text === interfaceName)
    .flatMap((node) => program.getTypeChecker().getTypeAtLocation(node).getProperties());
}
