import { CLAIM_LIFETIME } from '../durable/store.js';

export const FORMAT_VERSION = 1;

/** Each notification names a queue that has something to fetch. */
export const CHANNEL = 'apollo_rxbus';

export const ORDERED = 'key_strict_fifo';

/**
 * What pg-boss's own calls cannot do. `schema` has been checked by pg-boss; all else that comes from
 * the user is a parameter. `$1` is a queue, unless the statement is about several.
 */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- It would repeat the keys.
export function statementsFor(schema: string) {
  const [job, queue, claim] = [`${schema}.job`, `${schema}.queue`, `${schema}.apollo_claim`];
  const leased = `name = $1 AND id = $2 AND retry_count = $3 AND state = 'active'`;
  const noted = `data = data || jsonb_build_object('note', $4::text)`;
  const orderKey = `CASE WHEN q.policy = '${ORDERED}' THEN 'all' END`;
  const inOrder = `name = $1 AND singleton_key = 'all' AND policy = '${ORDERED}'`;
  return {
    isInstalled: `SELECT to_regclass('${claim}') IS NOT NULL AS found`,

    install: `
      SELECT pg_advisory_xact_lock(hashtext('${claim}'));
      CREATE TABLE IF NOT EXISTS ${schema}.apollo_store AS
        SELECT ${FORMAT_VERSION} AS version, gen_random_uuid() AS id;
      CREATE TABLE IF NOT EXISTS ${claim} (
        queue text REFERENCES ${queue} ON DELETE CASCADE,
        reader uuid,
        name text NOT NULL,
        tags text[] NOT NULL,
        expressions text[] NOT NULL,
        is_ordered boolean NOT NULL,
        live_until timestamptz NOT NULL,
        PRIMARY KEY (queue, reader)
      )`,

    // A copy of the database is another store.
    identity: `SELECT version, md5(id || current_database()) AS id FROM ${schema}.apollo_store`,

    // One statement, so that it needs only the sender's connection, and no list of names that could
    // be stale. A job whose id is no counter is ordered by its time alone, and kept to refuse repeats.
    // `$2` is the transaction that it must be in, if any.
    write: `
      WITH stored AS (
        INSERT INTO ${job} (id, name, data, policy, singleton_key, retry_limit, expire_seconds,
          heartbeat_seconds, keep_until, deletion_seconds, created_on)
        SELECT coalesce(e.id, md5(e.key)::uuid), q.name, jsonb_build_object('event', e.body),
          q.policy, ${orderKey}, q.retry_limit, 2e9, q.heartbeat_seconds, now() + interval '100 years',
          CASE WHEN e.id IS NULL THEN 3600 ELSE 1 END,
          clock_timestamp() + CASE WHEN e.id IS NULL THEN e.place ELSE 0 END * interval '1 microsecond'
        FROM ROWS FROM (json_to_recordset($1::text::json)
          AS (id uuid, key text, tag text, is_class boolean, body text, queues text[]))
          WITH ORDINALITY AS e (id, key, tag, is_class, body, queues, place)
        CROSS JOIN LATERAL (
          SELECT DISTINCT queue FROM ${claim}
          WHERE e.tag = ANY (tags) OR (NOT e.is_class AND e.tag ~ ANY (expressions))) c
        JOIN ${queue} q ON q.name = c.queue AND (e.queues IS NULL OR q.name = ANY (e.queues))
        WHERE coalesce($2::text = pg_current_xact_id()::text, true)
        ORDER BY e.place
        ON CONFLICT DO NOTHING
        RETURNING name
      )
      SELECT count(pg_notify('${CHANNEL}', name))::int, pg_current_xact_id()::text AS id
      FROM (SELECT DISTINCT name FROM stored) names`,

    // A reader whose own claim has lapsed drops none: the server may have been away for all of them.
    claim: `
      WITH own AS (
        INSERT INTO ${claim}
        SELECT name, $2, $3, $4, $5, $6, now() + interval '${CLAIM_LIFETIME} milliseconds'
        FROM ${queue} WHERE name = $1
        ON CONFLICT (queue, reader) DO UPDATE SET
          (tags, expressions, is_ordered, live_until) =
          (excluded.tags, excluded.expressions, excluded.is_ordered, excluded.live_until)
        RETURNING tags, is_ordered
      ), dropped AS (
        DELETE FROM ${claim}
        WHERE queue = $1 AND reader <> $2 AND live_until < now() AND NOT EXISTS (
          SELECT FROM ${claim}
          WHERE queue = $1 AND reader = $2 AND live_until < now() AND isfinite(live_until))
      )
      SELECT * FROM own UNION ALL
      SELECT tags, is_ordered FROM ${claim} WHERE queue = $1 AND reader <> $2 AND live_until >= now()`,

    recordedAt: `
      SELECT floor(extract(epoch FROM created_on) * 1000)::float8 AS time FROM ${queue} WHERE name = $1`,

    release: `UPDATE ${claim} SET live_until = '-infinity' WHERE queue = $1 AND reader = $2`,

    // Jobs that have begun cannot share a key, so they are left out of the order.
    setPolicy: `
      WITH changed AS (UPDATE ${queue} SET policy = $2 WHERE name = $1 AND policy <> $2)
      UPDATE ${job} SET policy = $2,
        singleton_key = CASE WHEN state = 'created' THEN 'all' ELSE id::text END
      WHERE name = $1 AND state < 'completed' AND policy <> $2`,

    // What pg-boss's fetch does for an ordered queue, but without reading its whole backlog each time.
    fetchHead: `
      UPDATE ${job} SET state = 'active', started_on = now(), heartbeat_on = now(),
        retry_count = retry_count + (started_on IS NOT NULL)::int
      WHERE name = $1 AND state < 'active' AND start_after <= now()
        AND id = (SELECT id FROM ${job} WHERE ${inOrder} AND state < 'active' AND NOT blocked
          ORDER BY state DESC, created_on, id LIMIT 1)
        AND NOT EXISTS (SELECT FROM ${job} WHERE ${inOrder} AND state = 'active')
        AND NOT EXISTS (SELECT FROM ${queue} WHERE name = $1 AND paused_on IS NOT NULL)
      RETURNING id, name, data, retry_count AS "retryCount"`,

    wake: `SELECT count(pg_notify('${CHANNEL}', $1))`,

    saveNote: `UPDATE ${job} SET ${noted} WHERE ${leased}`,

    putBack: `
      UPDATE ${job} SET ${noted}, state = 'retry', start_after = now() + $5 * interval '1 millisecond'
      WHERE ${leased}`,

    // A failed job would hold up the others of its key.
    park: `
      UPDATE ${job} SET ${noted}, state = 'failed', completed_on = now(), deletion_seconds = 0,
        singleton_key = id::text
      WHERE ${leased}`,

    parked: `SELECT data FROM ${job} WHERE name = $1 AND state = 'failed' ORDER BY created_on, id`,

    replay: `
      WITH replayed AS (
        UPDATE ${job} j SET state = 'created', data = data - 'note', retry_count = 0,
          started_on = NULL, completed_on = NULL, deletion_seconds = 3600,
          policy = q.policy, singleton_key = ${orderKey}
        FROM ${queue} q WHERE q.name = $1 AND j.name = $1 AND state = 'failed'
        RETURNING 1
      )
      SELECT count(*)::int, pg_notify('${CHANNEL}', $1)::text FROM replayed`,

    status: `
      SELECT name, bool_or(live_until >= now()) AS "isRead",
        (SELECT count(*)::int FROM ${job} WHERE name = c.queue AND state < 'completed') AS waiting,
        (SELECT count(*)::int FROM ${job} WHERE name = c.queue AND state = 'failed') AS parked
      FROM ${claim} c GROUP BY queue, name`,
  };
}

export type Statements = ReturnType<typeof statementsFor>;
