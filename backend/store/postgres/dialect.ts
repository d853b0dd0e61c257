import {
  type CompiledQuery,
  type DatabaseConnection,
  DummyDriver,
  Kysely,
  PostgresDialect,
  type QueryResult,
} from "kysely";
import type pg from "pg";
import type { Db } from "../schema.ts";
import { runOnPool } from "./batch.ts";
import { Gatherer } from "./gatherer.ts";
import { Compiler } from "./values.ts";

function connectionThrough(execute: (query: CompiledQuery) => Promise<unknown[]>): DatabaseConnection {
  return {
    executeQuery: async <Row>(query: CompiledQuery): Promise<QueryResult<Row>> => ({
      rows: (await execute(query)) as Row[],
    }),
    streamQuery() {
      throw new Error("this connection cannot stream");
    },
  };
}

/** With a connection of its own for each query or transaction, as migrations and backups need. */
export function dbOnPool(pool: pg.Pool): Db {
  const dialect = new PostgresDialect({ pool });
  dialect.createQueryCompiler = () => new Compiler();
  return new Kysely({ dialect });
}

/** Hands each query to `execute`. It has no transactions. */
export function dbThrough(pool: pg.Pool, execute: (query: CompiledQuery) => Promise<unknown[]>): Db {
  const connection = connectionThrough(execute);
  const refuse = (): Promise<never> => Promise.reject(new Error("a transaction needs `store.write`"));
  const dialect = new PostgresDialect({ pool });
  dialect.createQueryCompiler = () => new Compiler();
  dialect.createDriver = () =>
    Object.assign(new DummyDriver(), { acquireConnection: async () => connection, beginTransaction: refuse });
  return new Kysely({ dialect });
}

/** Queries that are asked together share a round trip. */
export function dbGathering(pool: pg.Pool): Db {
  const gatherer = new Gatherer((statements) => runOnPool(pool, statements));
  return dbThrough(pool, (query) => gatherer.ask(query));
}
