import { postgresStore } from 'apollo-rxbus/postgres';
import { storeContract, type Engine } from '../../durable/contract/contract.js';
import { useServer } from './support.js';

const server = useServer();

const engine: Engine = (onFinished) => {
  const options = server.newOptions();
  return {
    store: () => postgresStore(options),
    async begin() {
      const client = await server.connect(onFinished);
      await client.query('BEGIN');
      return {
        handle: client,
        commit: () => client.query('COMMIT'),
        rollBack: () => client.query('ROLLBACK'),
      };
    },
  };
};

storeContract('postgresStore', engine, { hasTransactions: true });
