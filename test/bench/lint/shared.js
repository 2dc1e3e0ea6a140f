// What all modules of the made-up accounting server share.

export const SHARED_FILES = {
  'money.ts': `export interface Money {
  readonly cents: number;
  readonly currency: 'EUR' | 'USD' | 'GBP';
}

export function format({ cents, currency }: Money, locale = 'en'): string {
  return new Intl.NumberFormat(locale, { style: 'currency', currency }).format(cents / 100);
}

export function sumBy<T>(items: readonly T[], valueOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}
`,
  'database.ts': `import { Injectable } from '@nestjs/common';

export interface Row {
  id: number;
  tenantId: number;
  createdAt: Date;
}

export interface Page<T> {
  items: T[];
  total: number;
}

export type Where<T> = { [Key in keyof T]?: T[Key] | { in: readonly T[Key][] } | { not: T[Key] } };

export interface Query<T extends Row> {
  where(filter: Where<T>): Query<T>;
  orderBy(key: keyof T, direction?: 'asc' | 'desc'): Query<T>;
  select<Key extends keyof T>(...keys: Key[]): Promise<Pick<T, Key>[]>;
  page(number: number, size: number): Promise<Page<T>>;
  first(): Promise<T | undefined>;
  insert(row: Omit<T, 'id' | 'createdAt'>): Promise<T>;
  patch(changes: Partial<Omit<T, 'id'>>): Promise<T>;
  delete(): Promise<number>;
}

export interface Transaction {
  table<T extends Row>(name: string): Query<T>;
}

@Injectable()
export abstract class Database implements Transaction {
  abstract table<T extends Row>(name: string): Query<T>;
  abstract transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
}
`,
  'mistakes.ts': `import { Apollo, Receive } from 'apollo-rxbus';

export class Unlisted {
  @Receive('onAudited')
  audit(entry: { id: number; tenantId: number }): void {}
}

export const audit = (bus: Apollo) => bus.send('onAudited', 'one' as any);
`,
  'validation.ts': `export const RULES = new Map<object, [key: string | symbol, rule: string][]>();

function rule(name: string): () => PropertyDecorator {
  return () => (target, key) => void RULES.set(target, [...(RULES.get(target) ?? []), [key, name]]);
}

export const IsString = rule('string');
export const IsNumber = rule('number');
export const IsOptional = rule('optional');
export const IsArray = rule('array');
`,
};

export const ACTIONS = ['Created', 'Edited', 'Deleted', 'Published'];

/** One object holds every tag. */
export function eventsFile(names) {
  const groups = names.map((name) => {
    const tags = ACTIONS.map((action) => `    on${action}: 'on${name}${action}',\n`);
    return `  ${name.toLowerCase()}: {\n${tags.join('')}  },\n`;
  });
  return `export const events = {\n${groups.join('')}} as const;\n`;
}

export function appModuleFile(names) {
  const imports = names.map((it) => `import { ${it}Module } from './modules/${it}/module.js';\n`);
  return `import { Module } from '@nestjs/common';
import { ApolloModule } from 'apollo-rxbus/nest';
${imports.join('')}
@Module({
  imports: [
    ApolloModule.forRoot({}),
${names.map((it) => `    ${it}Module,\n`).join('')}  ],
})
export class AppModule {}
`;
}
