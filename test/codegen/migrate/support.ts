import { planMigration } from '../../../codegen/migrate/migrate.js';
import { save } from '../../../codegen/migrate/write/save.js';
import { TestProject, tsconfig } from '../support/project.js';

// What the tests need of the packages' types. The system test uses the real ones.
const PACKAGES = {
  '@nestjs/event-emitter': `import ee from 'eventemitter2';
    export { EventEmitter2 } from 'eventemitter2';
    export type OnEventOptions = ee.OnOptions & { prependListener?: boolean; suppressErrors?: boolean };
    export declare const OnEvent: (event: string | symbol | string[], options?: OnEventOptions) => MethodDecorator;
    export declare const EVENT_PAYLOAD: string;
    export declare class EventEmitterModule { static forRoot(options?: object): object }
    export declare class EventEmitterReadinessWatcher { waitUntilReady(): Promise<void> }`,
  '@nestjs/core': 'export declare const REQUEST: string;',
};

export function nestProject(files: Record<string, string | Buffer | object>) {
  const project = new TestProject({
    'package.json': { name: 'app', scripts: { build: 'nest build' } },
    'tsconfig.json': tsconfig({ experimentalDecorators: true }),
    ...Object.fromEntries(
      Object.entries(PACKAGES).map(([name, types]) => [`node_modules/${name}/index.d.ts`, types]),
    ),
    ...files,
  });
  project.linkInstalled('eventemitter2');
  project.linkInstalled('rxjs');
  return project;
}

export function plan(project: TestProject) {
  const migration = planMigration({ cwd: project.folder });
  if ('errors' in migration)
    throw new Error(migration.errors.map(({ message }) => message).join('\n'));
  return migration;
}

export function migrate(project: TestProject) {
  const migration = plan(project);
  save(migration.changes);
  return migration;
}

export function rootModule(options: string) {
  return `import { EventEmitterModule } from '@nestjs/event-emitter';\nexport const imports = [EventEmitterModule.forRoot(${options})];\n`;
}

/** A class with these members, and an injected emitter `e`. */
export function service(members: string, before = '') {
  return `import { EventEmitter2, OnEvent } from '@nestjs/event-emitter';\n${before}\nexport class Shop { constructor(readonly e: EventEmitter2) {}\n${members}\n}\n`;
}
