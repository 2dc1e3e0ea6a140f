import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE } from '../generator/write-project.js';
import { moduleFiles } from './module.js';
import { appModuleFile, eventsFile, SHARED_FILES } from './shared.js';

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    lib: ['es2023'],
    types: ['node'],
    module: 'nodenext',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    strict: true,
    skipLibCheck: true,
  },
  include: ['src'],
};

/** Writes a NestJS server of `size` files and a few shared ones, with a fifth as many handlers. */
export function writeServer(folder, size) {
  const write = (file, text) => {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  };
  const names = Array.from({ length: size / 20 }, (_, at) => `Document${at}`);
  write('package.json', JSON.stringify({ name: 'server', type: 'module' }));
  write('tsconfig.json', JSON.stringify(TSCONFIG));
  write('src/app.module.ts', appModuleFile(names));
  write('src/shared/events.ts', eventsFile(names));
  for (const [file, text] of Object.entries(SHARED_FILES)) write(`src/shared/${file}`, text);
  names.forEach((name, at) => {
    for (const [file, text] of Object.entries(moduleFiles(name, names.at(at - 1)))) {
      write(`src/modules/${name}/${file}`, text);
    }
  });
  const link = (name, target) =>
    fs.symlinkSync(path.join(PACKAGE, target), path.join(folder, 'node_modules', name), 'junction');
  fs.mkdirSync(path.join(folder, 'node_modules'));
  link('apollo-rxbus', '.');
  for (const scope of ['@nestjs', '@types']) link(scope, `node_modules/${scope}`);
}
