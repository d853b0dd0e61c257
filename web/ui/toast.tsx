import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { watched } from "../api/stored.ts";

const SHOWN_MS = 5000;
const shown = watched<string | null>(null);
let timer: number | undefined;

/** Says that something worked. A failure belongs beside its button, in an `ErrorNotice`. */
export function toast(message: string): void {
  shown.set(message);
  clearTimeout(timer);
  timer = window.setTimeout(() => shown.set(null), SHOWN_MS);
}

export function Toasts(): ReactNode {
  const message = shown.use();
  return (
    <div className="toasts" role="status">
      {message && (
        <p key={message}>
          <CircleCheck />
          {message}
        </p>
      )}
    </div>
  );
}
