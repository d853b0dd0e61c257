import { type RawBuilder, sql } from "kysely";

/** Whether the text holds what someone typed, in any case. No character of it is a wildcard. */
export function contains(text: RawBuilder<unknown>, typed: string): RawBuilder<boolean> {
  // Both databases fold only A to Z in a column. PostgreSQL would fold a parameter by its locale.
  const folded = typed.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return sql`lower(${text}) like ${`%${folded.replace(/[%_!]/g, "!$&")}%`} escape '!'`;
}
