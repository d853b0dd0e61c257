/** A file that cannot be read as it is. The message is written for the user and is safe to print. */
export class TableError extends Error {
  override name = "TableError";
}

/** Untrusted text on one short line, without terminal control characters. */
export function printable(text: string, maxLength = 60): string {
  const short = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return short.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, "\ufffd");
}

export function quote(text: string, maxLength?: number): string {
  return `"${printable(text, maxLength)}"`;
}
