import { type ReactNode, useState } from "react";
import { Button } from "./button.tsx";
import { Notice } from "./notice.tsx";

interface Props {
  label: string;
  busy: boolean;
  onDelete(): void;
  /** What is lost, and what stays. */
  children: ReactNode;
}

/** Asks once more, in place. */
export function DeleteButton({ label, busy, onDelete, children }: Props): ReactNode {
  const [isAsking, setAsking] = useState(false);
  if (!isAsking) {
    return (
      <Button variant="danger" onClick={() => setAsking(true)}>
        {label}
      </Button>
    );
  }
  const choices = (
    <>
      <Button size="small" variant="danger" busy={busy} onClick={onDelete}>
        Yes, delete it
      </Button>
      <Button size="small" autoFocus onClick={() => setAsking(false)}>
        Keep it
      </Button>
    </>
  );
  return (
    <Notice tone="warn" action={choices}>
      {children}
    </Notice>
  );
}
