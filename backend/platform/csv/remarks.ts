import { headingWords } from "./heading-words.ts";
import { filledCount, type Row } from "./split-rows.ts";

/** How the footers of exports begin, in the languages whose headings are known. */
const REMARK_START =
  /^(e[kx]sport|export(ed|iert|e|ado|erad)?$|esportat|geexporteerd|genere|generat(ed|o)|generado|generiert|created|erstellt|printed|gedruckt|updated|source$|quelle$|notes?$|confidenti|vertraulich|copyright|end$|page$|seite$|pagina$|wygenerowano)/;
const DATE = /\b(\d\d?[./-]\d\d?[./-]20\d\d|20\d\d-\d\d-\d\d)\b/;
const DATE_LABEL = /^(stand|status|as (of|at)|date|datum)\b/i;
const COMPANY = / (Ltd|Limited|Inc|LLC|PLC|GmbH|AG|SARL|B\.?V|Oy)\.?$/;
const MAX_NAME_LENGTH = 100;

/** Whether a row is one cell of words, or a ruled line. Below a table, such a row is usually a remark. */
export function isLoneText(row: Row): boolean {
  return filledCount(row) === 1 && /\p{L}{3}|^[-=*`]+$/u.test(row.cells.find(Boolean) ?? "");
}

/** Whether text is a remark wherever it stands, as "Exported on 3 May" is and "Export van" is not. */
export function isClearRemark(text: string): boolean {
  if (text.length > MAX_NAME_LENGTH || /^[-=*`#(©]|:( |$)|\p{Ll}{4}[.!]$/u.test(text)) return true;
  const words = text.split(/\s+/);
  // A name can describe a vehicle in five or six words, as "Coche de reparto de Madrid" does.
  if (words.length > 6 && isSentence(words)) return true;
  if (DATE.test(text)) return startsAsRemark(text) || DATE_LABEL.test(text);
  return words.length > 3 && startsAsRemark(text);
}

/** Distinguishes "Exported today" and "12 vehicles" from a name such as "Spare van". */
export function readsAsRemark(text: string, isBelowBlankLine: boolean): boolean {
  if (isClearRemark(text) || startsAsRemark(text) || DATE.test(text) || /^\d+ \p{Ll}+( |$)/u.test(text)) return true;
  const words = text.split(/\s+/);
  return isSentence(words) || (isBelowBlankLine && (words.length > 2 || COMPANY.test(text)));
}

function isSentence(words: string[]): boolean {
  return words.length > 4 && words.filter((word) => /^\p{Ll}/u.test(word)).length > 2;
}

function startsAsRemark(text: string): boolean {
  return REMARK_START.test(headingWords(text)[0] ?? "");
}
