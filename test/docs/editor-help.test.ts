import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './pages.js';

// An editor reads the built declarations. The entry points come from package.json, so a new one
// is held to this unasked.

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const entries = Object.entries<any>(exports)
  .filter(([, target]) => target.default)
  .map(([name, target]) => ({ name, file: join(ROOT, target.default.replace(/js$/, 'd.ts')) }));

const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();

const isOurs = ({ declarations = [] }: ts.Symbol) =>
  declarations.some((it) => it.getSourceFile().fileName.startsWith(join(ROOT, 'dist')));

const isPublic = ({ valueDeclaration }: ts.Symbol) =>
  !valueDeclaration ||
  !(
    ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
  );

/** The functions of an entry point, and the methods of its classes, by name. */
function functionsOf(file: string) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
  return checker
    .getExportsOfModule(module)
    .flatMap((exported): [string, ts.Symbol][] => {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      if (!(symbol.flags & ts.SymbolFlags.Class)) return [[exported.name, symbol]];
      return [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)]
        .flatMap((side) => side.getProperties())
        .map((member) => [`${exported.name}.${member.name}`, member]);
    })
    .filter(([, symbol]) => isOurs(symbol) && isPublic(symbol) && signaturesOf(symbol).length);
}

function signaturesOf(symbol: ts.Symbol) {
  return symbol.flags & ts.SymbolFlags.Value
    ? checker.getTypeOfSymbol(symbol).getCallSignatures()
    : [];
}

/**
 * The compiler takes a decorator after a space for a new tag, and cuts the example off there.
 * So such an example is written on one line, between triple backticks.
 */
function hasHelp(symbol: ts.Symbol) {
  const tags = symbol.getJsDocTags(checker);
  const isCutOff = tags.some(({ name }) => /^[A-Z]/.test(name));
  const hasExample = tags.some(({ name, text }) => name === 'example' && text?.length);
  return hasExample && !isCutOff && symbol.getDocumentationComment(checker).length > 0;
}

test.each(entries)('each function of $name has a comment with an example', ({ file }) => {
  const functions = functionsOf(file);
  expect(functions.length).toBeGreaterThan(0);
  expect(functions.filter(([, symbol]) => !hasHelp(symbol)).map(([name]) => name)).toEqual([]);
});
