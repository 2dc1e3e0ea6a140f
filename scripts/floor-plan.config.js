// ESLint's rules for the direction of imports. A folder may import only those before it.

const RUN_TIME = ['core', 'messaging', 'app', 'frameworks', 'tools'];
const BUILD_TIME = [
  'shared',
  'project',
  'syntax',
  'processors',
  'generate',
  'analysis',
  'migrate',
  'entries',
];

function forbid(files, ...patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function foldersAfter(folders, folder) {
  return folders.slice(folders.indexOf(folder) + 1).map((later) => ({
    regex: String.raw`^(\.\./)+${later}/`,
    message: `${folder}/ comes before ${later}/ in the floor plan; see docs/architecture.md.`,
  }));
}

const NO_BUILD_TOOLS = { group: ['**/codegen/**', 'node:*', 'ts-morph'] };

const CORE_BY_ITS_DOORS = {
  regex: String.raw`^(\.\./)+(src/)?core/(?!(index|internal)\.js$)`,
  message: "Import only the core's index.ts and internal.ts.",
};

const CORE_TYPES_ONLY = {
  regex: String.raw`^(\.\./)+src/core/`,
  allowTypeImports: true,
  message: 'The generator must not load the bus. See shared/binder-format.ts.',
};

const ONLY_RXJS = { regex: String.raw`^(?!\.|rxjs$)`, message: 'The core imports only rxjs.' };

// The built-in processors prove the public API, so they may use nothing else of ours.
const ONLY_PROCESSOR_API = {
  regex: String.raw`^\.\./(?!\.\./api/api\.js$)|^@?ts-morph|^apollo-rxbus`,
  message: 'A built-in processor imports only ../../api/api.js.',
};

export const importDirection = [
  ...RUN_TIME.map((folder) =>
    forbid(
      `src/${folder}/**`,
      NO_BUILD_TOOLS,
      folder === 'core' ? ONLY_RXJS : CORE_BY_ITS_DOORS,
      ...foldersAfter(RUN_TIME, folder),
    ),
  ),
  ...BUILD_TIME.map((folder) =>
    forbid(
      `codegen/${folder}/**`,
      CORE_BY_ITS_DOORS,
      CORE_TYPES_ONLY,
      ...foldersAfter(BUILD_TIME, folder),
    ),
  ),
  forbid('codegen/processors/built-in/*/*.ts', ONLY_PROCESSOR_API),
];
