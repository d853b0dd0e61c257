import "./code-block.css";
import type { ReactNode } from "react";

/** JSON, indented. Any other text is shown as it is. */
export function CodeBlock({ text }: { text: string }): ReactNode {
  let shown = text;
  try {
    shown = JSON.stringify(JSON.parse(text), null, 2);
  } catch {}
  return <pre className="code-block">{shown}</pre>;
}
