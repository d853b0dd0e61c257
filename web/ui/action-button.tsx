import type { ComponentProps, ReactNode } from "react";
import { Button } from "./button.tsx";
import { ErrorNotice } from "./notice.tsx";

interface Props extends ComponentProps<typeof Button> {
  label: ReactNode;
  /** What `useAction` returns. */
  action: { isPending: boolean; error: Error | null };
  /** Shown in place of the action's own error. */
  error?: Error | null;
}

/** A button that is busy while its action runs, below the reason why that failed. */
export function ActionButton({ label, action, error = action.error, ...button }: Props): ReactNode {
  return (
    <>
      <ErrorNotice error={error} />
      <Button busy={action.isPending} {...button}>
        {label}
      </Button>
    </>
  );
}

export function SubmitButton(props: Props): ReactNode {
  return <ActionButton type="submit" variant="primary" {...props} />;
}
