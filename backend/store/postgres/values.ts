import { PostgresQueryCompiler } from "kysely";
import pg from "pg";

/* Makes PostgreSQL take and return the values that SQLite does. */

/** PostgreSQL's text cannot hold NUL. This escaping of NUL, and of the escape character, keeps the order of texts. */
export function escapeText(text: string): string {
  return text.replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01");
}

function unescapeText(text: string): string {
  if (!text.includes("\x01")) return text;
  return text.replaceAll("\x01\x01", "\0").replaceAll("\x01\x02", "\x01");
}

export class Compiler extends PostgresQueryCompiler {
  protected override appendValue(value: unknown): void {
    super.appendValue(typeof value === "string" ? escapeText(value) : value);
    // Without a type, a fraction that meets a column of whole numbers is a syntax error.
    if (typeof value === "number" && !Number.isSafeInteger(value)) this.append("::float8");
  }
}

/** Amounts are text, so every stored integer, count and sum fits a double. */
export const PARSERS = new Map<number, (text: string) => unknown>([
  [pg.types.builtins.INT8, Number],
  [pg.types.builtins.NUMERIC, Number],
  [pg.types.builtins.TEXT, unescapeText],
]);

export const types = new pg.TypeOverrides();
for (const [type, parse] of PARSERS) types.setTypeParser(type, parse);
