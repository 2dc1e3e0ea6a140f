import { isOurFile } from '../project/packages.js';
import { ts } from '../project/typescript.js';
import type { UseDraft } from './call-uses.js';
import { siteOf } from './places.js';
import { named } from './tags.js';

const SECTIONS = [
  ['events', 'receive'],
  ['requests', 'respond'],
] as const;

/** The tags that installed libraries receive and answer, as their own generated types tell. */
export function usesOfLibraries(program: ts.Program): UseDraft[] {
  const checker = program.getTypeChecker();
  const libraries = program
    .getSourceFiles()
    .filter(({ fileName }) => isOurFile(fileName))
    .flatMap(({ statements }) => statements.filter(ts.isInterfaceDeclaration))
    .filter(({ name }) => name.text === 'GeneratedTypes')
    .flatMap((node) => checker.getTypeAtLocation(node).getProperties());
  return libraries.flatMap((library) =>
    SECTIONS.flatMap(([section, role]): UseDraft[] => {
      const member = checker.getTypeOfSymbol(library).getProperty(section);
      const node = member?.valueDeclaration;
      if (!node) return [];
      const tags = checker
        .getTypeOfSymbol(member)
        .getProperties()
        .map(({ name }) => named(name));
      const use = {
        role,
        via: 'library',
        site: siteOf(node),
        tags,
        isSticky: false,
        isUnconfirmed: true,
      };
      return [{ use, node, calls: [] }];
    }),
  );
}
