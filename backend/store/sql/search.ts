import { type RawBuilder, sql } from "kysely";

/** Whether the text holds what someone typed, in any case. No character of it is a wildcard. */
export function contains(text: RawBuilder<unknown>, typed: string): RawBuilder<boolean> {
  // Both databases fold only A to Z in a column. PostgreSQL would fold a parameter by its locale.
  const folded = typed.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return sql`lower(${text}) like ${`%${folded.replace(/[%_!]/g, "!$&")}%`} escape '!'`;
}

/** Letters whose accent is a part of them, so that no normal form takes it off. */
const STROKED: Record<string, string> = { ø: "o", ł: "l", đ: "d", ı: "i" };
const MAX_WORDS = 8;

function plainLetter(letter: string): string {
  const [base = letter] = letter.toLowerCase().normalize("NFD");
  return STROKED[base] ?? base;
}

/** The Latin, Greek and Cyrillic letters that have a plainer form. */
const FOLDED = [
  [0xc0, 0x21b],
  [0x386, 0x45f],
]
  .flatMap(([first = 0, last = 0]) =>
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at)),
  )
  .filter((letter) => plainLetter(letter) !== letter);
const [FROM, TO] = [FOLDED.join(""), FOLDED.map(plainLetter).join("")];

/** PostgreSQL's function of this name, for letters beyond ASCII. SQLite is given it too. */
export function translate(text: string, from: string, to: string): string {
  return text.replace(/[^ -~]/g, (letter) => to[from.indexOf(letter)] ?? letter);
}

/** Whether the text holds each word that someone typed, in any order and case, with or without accents. */
export function containsWords(text: RawBuilder<unknown>, typed: string): RawBuilder<boolean> {
  const plain = sql`translate(${text}, ${FROM}, ${TO})`;
  const words = translate(typed.normalize("NFC"), FROM, TO).split(/[\s,]+/, MAX_WORDS);
  return sql`(${sql.join(
    words.map((word) => contains(plain, word)),
    sql` and `,
  )})`;
}
