import { type Compilable, type CompiledQuery, SqliteAdapter } from "kysely";
import type { Db } from "../schema.ts";

/** While the query is built, gives a placeholder with the value's name for each value. */
const NAMES = new Proxy({}, { get: (_target, name) => ({ name }) });

/**
 * For a query that runs with every message: on SQLite, building it costs more than running it.
 * Its text must not depend on its values. PostgreSQL's dialect writes values by their type, so there it is built anew.
 */
export function precompile<Values extends object, Row>(
  build: (db: Db, values: Values) => Compilable<Row>,
): (db: Db, values: Values) => Promise<Row[]> {
  let template: CompiledQuery<Row> | undefined;

  function compile(db: Db, values: Values): CompiledQuery<Row> {
    if (!(db.getExecutor().adapter instanceof SqliteAdapter)) return build(db, values).compile();
    template ??= build(db, NAMES as Values).compile();
    const { sql, query, queryId } = template;
    const parameters = template.parameters.map((parameter) =>
      typeof parameter === "object" && parameter ? values[(parameter as { name: keyof Values }).name] : parameter,
    );
    return { sql, query, queryId, parameters };
  }

  return async (db, values) => (await db.executeQuery(compile(db, values))).rows;
}
