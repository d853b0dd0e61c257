const LINES_NAMED = 5;

/** One note for all the lines that share a fact, such as "Lines 4, 9: …", or none when there are no such lines. */
export function lineNote(lines: readonly number[], fact: string): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > LINES_NAMED ? ` and ${lines.length - LINES_NAMED} more` : "";
  return [`${lines.length === 1 ? "Line" : "Lines"} ${lines.slice(0, LINES_NAMED).join(", ")}${more}: ${fact}`];
}
