import { type RawBuilder, sql } from "kysely";

/** Whether the text holds what someone typed, in any case. No character of it is a wildcard. */
export function contains(text: RawBuilder<unknown>, typed: string): RawBuilder<boolean> {
  return sql`lower(${text}) like lower(${`%${typed.replace(/[%_!]/g, "!$&")}%`}) escape '!'`;
}
