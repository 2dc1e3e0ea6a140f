import { expect, test } from 'vitest';
import { TestProject } from '../support/project.js';

const USES_US = { dependencies: { 'apollo-rxbus': '*' } };

function copyIn(folder: string, version: string) {
  return {
    [`${folder}/node_modules/apollo-rxbus/package.json`]: {
      name: 'apollo-rxbus',
      version,
      types: 'dist/src/index.d.ts',
    },
    [`${folder}/node_modules/apollo-rxbus/dist/src/index.d.ts`]: 'export {};',
  };
}

function appWith(files: object) {
  return new TestProject({
    'package.json': { name: 'app', type: 'module', dependencies: { shop: '*' } },
    'src/main.ts': 'export {};',
    ...files,
  });
}

test('a dependency with another version of the package is named', () => {
  const project = appWith({
    ...copyIn('.', '1.0.0'),
    'node_modules/shop/package.json': { name: 'shop', ...USES_US },
    ...copyIn('node_modules/shop', '2.0.0'),
  });
  expect(project.problems()).toEqual([
    'package.json - warning duplicate-package: shop uses another copy of apollo-rxbus (node_modules/shop/node_modules/apollo-rxbus) than this project (node_modules/apollo-rxbus), so its payload types are lost here; give both the same version of apollo-rxbus and of its peers, then run "pnpm dedupe" or "npm dedupe"',
  ]);
});

test('a copy is found behind a linked package that does not use the bus itself', () => {
  const project = appWith({
    '../shop/package.json': { name: 'shop', dependencies: { cart: '*', shop: '*' } },
    '../shop/node_modules/cart/package.json': { name: 'cart', ...USES_US },
    ...copyIn('../shop', '2.0.0'),
  });
  project.link('node_modules/shop', '../shop');
  expect(project.problems()).toEqual([expect.stringContaining('cart uses another copy')]);
});

test.each([
  ['shares the copy', {}],
  ['has a copy that the compiler takes for the same', copyIn('node_modules/shop', '1.0.0')],
  ['has a broken manifest', { 'node_modules/shop/package.json': '{' }],
])('a dependency that %s is no problem', (_, files) => {
  const project = appWith({
    ...copyIn('.', '1.0.0'),
    'node_modules/shop/package.json': { name: 'shop', ...USES_US },
    ...files,
  });
  expect(project.problems()).toEqual([]);
});
