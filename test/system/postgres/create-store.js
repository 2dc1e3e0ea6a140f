import { postgresStore } from 'apollo-rxbus/postgres';

export const createStore = (connectionString, schema) =>
  postgresStore({ connectionString, schema });
