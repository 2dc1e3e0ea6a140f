// The data of one module, and the classes that read it.

export function model(name) {
  return `import type { Row } from '../../shared/database.js';
import { sumBy, type Money } from '../../shared/money.js';

export type ${name}Status = 'draft' | 'open' | 'paid' | 'void';

export interface ${name}Entry {
  accountId: number;
  description: string;
  quantity: number;
  rate: number;
  discount?: number;
}

/** A row of the table, with its entries. */
export interface ${name} extends Row {
  number: string;
  contactId: number;
  status: ${name}Status;
  currency: Money['currency'];
  dueAt: Date;
  note?: string;
  entries: ${name}Entry[];
}

export function amountOf({ quantity, rate, discount = 0 }: ${name}Entry): number {
  return Math.round(quantity * rate * (1 - discount / 100));
}

export function totalOf({ entries, currency }: ${name}): Money {
  return { cents: sumBy(entries, amountOf), currency };
}
`;
}

export function dto(name) {
  const field = (rule, declaration) => `  @${rule}()\n  ${declaration};\n`;
  return `import type { Money } from '../../shared/money.js';
import { IsArray, IsNumber, IsOptional, IsString } from '../../shared/validation.js';
import type { ${name}Entry, ${name}Status } from './model.js';

export class Create${name}Dto {
${[
  field('IsString', 'number!: string'),
  field('IsNumber', 'contactId!: number'),
  field('IsString', "currency!: Money['currency']"),
  field('IsString', 'dueAt!: string'),
  field('IsOptional', 'note?: string'),
  field('IsArray', `entries!: ${name}Entry[]`),
].join('\n')}}

export class List${name}Dto {
${[field('IsOptional', `status?: ${name}Status`), field('IsNumber', 'page = 1')].join('\n')}}
`;
}

export function payloads(name, actions) {
  const types = actions.map(
    (action) => `export interface ${name}${action}Payload {
  tenantId: number;
  record: ${name};
  previous?: ${name};
  transaction: Transaction;
}
`,
  );
  return `import type { Transaction } from '../../shared/database.js';
import type { ${name} } from './model.js';

${types.join('\n')}`;
}

export function repository(name) {
  return `import { Injectable, NotFoundException } from '@nestjs/common';
import { Database, type Query, type Transaction } from '../../shared/database.js';
import type { ${name} } from './model.js';

@Injectable()
export class ${name}Repository {
  constructor(private readonly database: Database) {}

  query(tenantId: number, transaction: Transaction = this.database): Query<${name}> {
    return transaction.table<${name}>('${name.toLowerCase()}').where({ tenantId });
  }

  /** Throws if the tenant has no such record. */
  async get(tenantId: number, id: number): Promise<${name}> {
    const found = await this.query(tenantId).where({ id }).first();
    if (!found) throw new NotFoundException(\`${name} \${id} does not exist\`);
    return found;
  }
}
`;
}

export function validator(name) {
  return `import { BadRequestException, ConflictException, Injectable } from '@nestjs/common';
import type { Create${name}Dto } from './dto.js';
import { amountOf, type ${name}, type ${name}Status } from './model.js';
import { ${name}Repository } from './repository.js';

@Injectable()
export class ${name}Validator {
  constructor(private readonly repository: ${name}Repository) {}

  async checkInput(tenantId: number, input: Create${name}Dto, id = 0): Promise<void> {
    const wrong = input.entries.map(amountOf).flatMap((cents, at) => (cents > 0 ? [] : [at + 1]));
    if (wrong.length) throw new BadRequestException({ code: 'EMPTY_ENTRIES', lines: wrong });
    const twins = await this.repository
      .query(tenantId)
      .where({ number: input.number, id: { not: id } })
      .select('id', 'number');
    if (twins.some(({ number }) => number.trim())) throw new ConflictException('NUMBER_TAKEN');
  }

  checkStatus(record: ${name}, ...allowed: ${name}Status[]): void {
    if (!allowed.includes(record.status)) {
      throw new BadRequestException({ code: 'WRONG_STATUS', status: record.status, allowed });
    }
  }
}
`;
}

export function presenter(name) {
  return `import { format } from '../../shared/money.js';
import { amountOf, totalOf, type ${name} } from './model.js';

const DAY = 24 * 60 * 60 * 1000;

export function present(record: ${name}, now = new Date()) {
  const { tenantId, entries, ...visible } = record;
  const overdueDays = Math.max(0, Math.floor((now.getTime() - record.dueAt.getTime()) / DAY));
  return {
    ...visible,
    overdueDays,
    isOverdue: record.status === 'open' && overdueDays > 0,
    total: format(totalOf(record)),
    entries: entries.map((entry, index) => ({
      ...entry,
      line: index + 1,
      amount: format({ cents: amountOf(entry), currency: record.currency }),
    })),
  };
}
`;
}

/** A query that filters, groups and formats. */
export function report(name, kind) {
  return `import { Injectable } from '@nestjs/common';
import { sumBy } from '../../../shared/money.js';
import type { List${name}Dto } from '../dto.js';
import { totalOf, type ${name}, type ${name}Status } from '../model.js';
import { present } from '../presenter.js';
import { ${name}Repository } from '../repository.js';

@Injectable()
export class ${name}${kind} {
  constructor(private readonly repository: ${name}Repository) {}

  /**
   * One page, with the sums by status.
   * @param filter Without a status, all but the void ones.
   */
  async run(tenantId: number, filter: List${name}Dto) {
    const { items, total } = await this.repository
      .query(tenantId)
      .where({ status: filter.status ?? { not: 'void' } })
      .orderBy('dueAt', 'desc')
      .page(filter.page, 25);
    const byStatus = new Map<${name}Status, ${name}[]>();
    for (const item of items) byStatus.set(item.status, [...(byStatus.get(item.status) ?? []), item]);
    const sums = Object.fromEntries(
      [...byStatus].map(([status, all]) => [status, sumBy(all, (it) => totalOf(it).cents)] as const),
    );
    return { data: items.map((item) => present(item)), sums, pages: Math.ceil(total / 25) };
  }
}
`;
}
