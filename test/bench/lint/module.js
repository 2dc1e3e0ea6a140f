// One module of a made-up NestJS accounting server: 20 files, 4 sends, 4 handlers.
import * as domain from './domain.js';
import { ACTIONS } from './shared.js';

const REPORTS = ['List', 'Aging', 'Summary', 'Search'];

/** The files by their path in the module's folder. It also listens to the `neighbour`'s events. */
export function moduleFiles(name, neighbour) {
  return {
    'model.ts': domain.model(name),
    'dto.ts': domain.dto(name),
    'payloads.ts': domain.payloads(name, ACTIONS),
    'repository.ts': domain.repository(name),
    'validator.ts': domain.validator(name),
    'presenter.ts': domain.presenter(name),
    ...Object.fromEntries(REPORTS.map((it) => [`queries/${it}.ts`, domain.report(name, it)])),
    ...Object.fromEntries(ACTIONS.map((it) => [`commands/${it}.ts`, command(name, it)])),
    'ledger.ts': ledger(name),
    'subscribers/Ledger.ts': subscriber(name, 'Ledger', name, ACTIONS.slice(0, 2)),
    'subscribers/Balance.ts': subscriber(name, 'Balance', neighbour, ACTIONS.slice(2)),
    'application.ts': application(name),
    'controller.ts': controller(name),
    'module.ts': nestModule(name),
  };
}

function command(name, action) {
  return `import { Injectable } from '@nestjs/common';
import { Apollo } from 'apollo-rxbus';
import { Database } from '../../../shared/database.js';
import { events } from '../../../shared/events.js';
import type { Create${name}Dto } from '../dto.js';
import type { ${name} } from '../model.js';
import type { ${name}${action}Payload } from '../payloads.js';
import { ${name}Repository } from '../repository.js';
import { ${name}Validator } from '../validator.js';

@Injectable()
export class ${name}${action}Command {
  constructor(
    private readonly bus: Apollo,
    private readonly database: Database,
    private readonly repository: ${name}Repository,
    private readonly validator: ${name}Validator,
  ) {}

  /** Changes the record and tells its subscribers, in one transaction. */
  async run(tenantId: number, id: number, input: Create${name}Dto): Promise<${name}> {
    const previous = await this.repository.get(tenantId, id);
    this.validator.checkStatus(previous, 'draft', 'open');
    await this.validator.checkInput(tenantId, input, id);
    const entries = input.entries.map((it) => ({ ...it, description: it.description.trim() }));

    return this.database.transaction(async (transaction) => {
      const record = await this.repository
        .query(tenantId, transaction)
        .where({ id })
        .patch({ ...input, entries, dueAt: new Date(input.dueAt) });
      await this.bus.sendAsync(events.${name.toLowerCase()}.on${action}, {
        tenantId,
        record,
        previous,
        transaction,
      } as ${name}${action}Payload);
      return record;
    });
  }
}
`;
}

function ledger(name) {
  return `import { Injectable } from '@nestjs/common';
import type { Row, Transaction } from '../../shared/database.js';
import { amountOf, type ${name} } from './model.js';

interface Posting extends Row {
  source: string;
  accountId: number;
  debit: number;
  credit: number;
}

@Injectable()
export class ${name}Ledger {
  async write(record: Omit<${name}, 'note'>, transaction: Transaction): Promise<void> {
    const { tenantId } = record;
    const source = \`${name}/\${record.id}\`;
    const postings = transaction.table<Posting>('ledger').where({ tenantId, source });
    await postings.delete();
    const rows = record.entries.flatMap((entry) => [
      { tenantId, source, accountId: entry.accountId, debit: amountOf(entry), credit: 0 },
      { tenantId, source, accountId: record.contactId, debit: 0, credit: amountOf(entry) },
    ]);
    await Promise.all(rows.map((row) => postings.insert(row)));
  }
}
`;
}

function subscriber(name, kind, sender, actions) {
  const handlers = actions.map(
    (action) => `  @Receive(events.${sender.toLowerCase()}.on${action})
  async on${action}({ record, transaction }: ${sender}${action}Payload): Promise<void> {
    this.logger.debug(\`Posting \${record.number}\`);
    if (record.status === 'draft') return;
    await this.ledger.write(record, transaction);
  }
`,
  );
  return `import { Injectable, Logger } from '@nestjs/common';
import { Receive } from 'apollo-rxbus';
import { events } from '../../../shared/events.js';
import type { ${actions.map((it) => `${sender}${it}Payload`).join(', ')} } from '../../${sender}/payloads.js';
import { ${name}Ledger } from '../ledger.js';

@Injectable()
export class ${name}${kind}Subscriber {
  private readonly logger = new Logger('${name}${kind}');

  constructor(private readonly ledger: ${name}Ledger) {}

${handlers.join('\n')}}
`;
}

function servicesOf(name) {
  return [
    ...ACTIONS.map((it) => ({ kind: it, type: `${name}${it}Command`, file: `commands/${it}` })),
    ...REPORTS.map((it) => ({ kind: it, type: `${name}${it}`, file: `queries/${it}` })),
  ];
}

function importsOf(classes) {
  return classes.map(({ type, file }) => `import { ${type} } from './${file}.js';\n`).join('');
}

function application(name) {
  const services = servicesOf(name);
  const methods = services.map(({ kind }) =>
    ACTIONS.includes(kind)
      ? `  mark${kind}(tenantId: number, id: number, input: Create${name}Dto) {
    return this.${kind.toLowerCase()}.run(tenantId, id, input);\n  }\n`
      : `  get${kind}(tenantId: number, filter: List${name}Dto) {
    return this.${kind.toLowerCase()}.run(tenantId, filter);\n  }\n`,
  );
  return `import { Injectable } from '@nestjs/common';
${importsOf(services)}import type { Create${name}Dto, List${name}Dto } from './dto.js';

@Injectable()
export class ${name}Application {
  constructor(
${services.map(({ kind, type }) => `    private readonly ${kind.toLowerCase()}: ${type},\n`).join('')}  ) {}

${methods.join('\n')}}
`;
}

function controller(name) {
  const tenant = "@Headers('tenant') tenant: string";
  const writes = ACTIONS.map(
    (it) => `  @Put(':id/${it.toLowerCase()}')
  @HttpCode(200)
  async mark${it}(${tenant}, @Param('id') id: number, @Body() input: Create${name}Dto) {
    return present(await this.application.mark${it}(Number(tenant), id, input));
  }
`,
  );
  const reads = REPORTS.map(
    (it) => `  @Get('${it.toLowerCase()}')
  get${it}(${tenant}, @Query() filter: List${name}Dto) {
    return this.application.get${it}(Number(tenant), filter);
  }
`,
  );
  return `import { Body, Controller, Get, Headers, HttpCode, Param, Put, Query } from '@nestjs/common';
import { ${name}Application } from './application.js';
import { Create${name}Dto, List${name}Dto } from './dto.js';
import { present } from './presenter.js';

@Controller('${name.toLowerCase()}')
export class ${name}Controller {
  constructor(private readonly application: ${name}Application) {}

${[...writes, ...reads].join('\n')}}
`;
}

function nestModule(name) {
  const providers = [
    ...servicesOf(name),
    ...['Application', 'Ledger', 'Repository', 'Validator'].map((it) => ({
      type: name + it,
      file: it.toLowerCase(),
    })),
    ...['Ledger', 'Balance'].map((it) => ({
      type: `${name}${it}Subscriber`,
      file: `subscribers/${it}`,
    })),
  ];
  return `import { Module } from '@nestjs/common';
import { ${name}Controller } from './controller.js';
${importsOf(providers)}
@Module({
  controllers: [${name}Controller],
  providers: [
${providers.map(({ type }) => `    ${type},\n`).join('')}  ],
})
export class ${name}Module {}
`;
}
