import { headingWords } from "./heading-words.ts";
import { filledCount, type Row } from "./split-rows.ts";

/** How the footers of exports begin, in the languages whose headings are known. */
const REMARK_START =
  /^(e[kx]sport|export(ed|iert|e|ado|erad)?$|esportat|geexporteerd|genere|generat(ed|o)|generado|generiert|created|erstellt|printed|gedruckt|updated|source$|quelle$|notes?$|confidenti|vertraulich|copyright|end$|page$|seite$|pagina$|wygenerowano)/;
const MAX_NAME_LENGTH = 100;

/** Whether a row is one cell of words, or a ruled line. Below a table, such a row is usually a remark. */
export function isLoneText(row: Row): boolean {
  return filledCount(row) === 1 && /\p{L}{3}|^[-=*`]+$/u.test(row.cells.find(Boolean) ?? "");
}

/** Distinguishes "Exported on 3 May" and "12 vehicles" from a name such as "Spare van". */
export function readsAsRemark(text: string, isBelowBlankLine: boolean): boolean {
  if (text.length > MAX_NAME_LENGTH || /^[-=*`#(©]|:( |$)|\p{Ll}{4}[.!]$|^\d+ \p{Ll}+( |$)/u.test(text)) return true;
  const words = text.split(/\s+/);
  const isSentence = words.length > 4 && words.filter((word) => /^\p{Ll}/u.test(word)).length > 2;
  return isSentence || (isBelowBlankLine && words.length > 2) || REMARK_START.test(headingWords(text)[0] ?? "");
}
