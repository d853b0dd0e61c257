/** A range of a source file. */
export interface Span {
  start: number;
  end: number;
}

/** Puts `text` in place of a range. */
export interface Edit extends Span {
  text: string;
}

export function spanOf(node: { src: string }): Span {
  const [start = 0, length = 0] = node.src.split(":").map(Number);
  return { start, end: start + length };
}

export const contains = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

/** The text of `within`, after edits that lie inside it and do not overlap. */
export function edited(source: string, edits: Edit[], within: Span = { start: 0, end: source.length }): string {
  let result = "";
  let position = within.start;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result += source.slice(position, start) + text;
    position = end;
  }
  return result + source.slice(position, within.end);
}
