import type { ReactNode } from "react";
import { useDemo } from "./demo.ts";

export default function Origin({ at, isSpan }: { at: string; isSpan?: boolean }): ReactNode {
  const until = useDemo()?.generatedUntil;
  return (
    until &&
    Date.parse(at) < Date.parse(until) && (
      <span className="generated">{isSpan ? "Includes generated sessions" : "Generated"}</span>
    )
  );
}
