import pg from "pg";
import { PARSERS } from "./values.ts";

export interface Statement {
  sql: string;
  parameters?: readonly unknown[];
}

type Row = Record<string, unknown>;

interface Column {
  name: string;
  parse(text: string): unknown;
}

const MAX_PREPARED = 500;
/** A statement with more values is a list of its own length, which will not come again. */
const MAX_PREPARED_VALUES = 64;

const names = new Map<string, string>();
/** The statements that each connection has prepared, and the columns of their rows. */
const preparedOn = new WeakMap<pg.Connection, Map<string, Column[]>>();

function nameOf({ sql, parameters = [] }: Statement): string {
  if (!names.has(sql) && names.size < MAX_PREPARED && parameters.length <= MAX_PREPARED_VALUES)
    names.set(sql, `s${names.size}`);
  return names.get(sql) ?? "";
}

/** Runs statements in one round trip, and gives the rows of each. After one has failed, the server skips the rest. */
export function runBatch(client: pg.PoolClient, statements: Statement[]): Promise<Row[][]> {
  return new Promise((resolve, reject) => {
    client.query(new Batch(statements, (error, rows) => (error ? reject(error) : resolve(rows ?? []))));
  });
}

/** The same on any free connection. It is one transaction. */
export async function runOnPool(pool: pg.Pool, statements: Statement[]): Promise<Row[][]> {
  const client = await pool.connect();
  try {
    const rows = await runBatch(client, statements);
    client.release();
    return rows;
  } catch (error) {
    client.release(true);
    throw error;
  }
}

/**
 * A query in the library's own form for extensions. Its pipeline would have the server answer each statement in a packet
 * of its own, and describe its columns every time, which costs more than most of our statements do.
 */
class Batch implements pg.Submittable {
  /** The library wraps it, for its time-out. */
  callback: (error: Error | null, rows?: Row[][]) => void;
  readonly #statements: Statement[];
  readonly #names: string[];
  readonly #results: Row[][] = [];
  #prepared = new Map<string, Column[]>();
  #described: Column[] | undefined;
  #rows: Row[] = [];

  constructor(statements: Statement[], callback: Batch["callback"]) {
    this.#statements = statements;
    this.#names = statements.map(nameOf);
    this.callback = callback;
  }

  submit(connection: pg.Connection): void {
    this.#prepared = preparedOn.get(connection) ?? this.#prepared;
    preparedOn.set(connection, this.#prepared);
    connection.stream.cork();
    for (const [index, { sql, parameters = [] }] of this.#statements.entries()) {
      const name = this.#names[index] ?? "";
      const isNew = !this.#prepared.has(name);
      // A statement that failed may have been prepared all the same.
      if (isNew && name) connection.close({ type: "S", name }, true);
      if (isNew) connection.parse({ name, text: sql, types: [] }, true);
      const values = parameters.map((value) => (value === null || value === undefined ? null : String(value)));
      connection.bind({ statement: name, values }, true);
      if (isNew) connection.describe({ type: "P" }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.#described = fields.map(({ name, dataTypeID }) => ({
      name,
      parse: PARSERS.get(dataTypeID) ?? pg.types.getTypeParser(dataTypeID),
    }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const row: Row = {};
    for (const [index, { name, parse }] of this.#columns().entries()) {
      const text = fields[index] ?? null;
      row[name] = text === null ? null : parse(text);
    }
    this.#rows.push(row);
  }

  handleCommandComplete(): void {
    const name = this.#names[this.#results.length];
    if (name) this.#prepared.set(name, this.#columns());
    this.#results.push(this.#rows);
    [this.#rows, this.#described] = [[], undefined];
  }

  handleError(error: Error): void {
    this.callback(error);
  }

  handleReadyForQuery(): void {
    this.callback(null, this.#results);
  }

  #columns(): Column[] {
    return this.#described ?? this.#prepared.get(this.#names[this.#results.length] ?? "") ?? [];
  }
}

/** PostgreSQL's code for an error that it has reported. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}
