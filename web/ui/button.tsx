import { LoaderCircle, type LucideIcon, Plus } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "wouter";
import { ErrorNotice } from "./notice.tsx";

interface Look {
  /** One `primary` to a view. */
  variant?: "primary" | "plain" | "quiet" | "danger";
  size?: "small" | "medium" | "large";
  icon?: LucideIcon;
}

interface Props extends Look, ComponentProps<"button"> {
  /** While it is busy it ignores presses, but keeps the keyboard's focus. */
  busy?: boolean;
  /** What `useAction` returns. A press starts it, and the button is busy until it ends. */
  runs?: { isPending: boolean; mutate(): void };
}

export function Button({ variant = "plain", size = "medium", icon: Icon, runs, children, ...props }: Props): ReactNode {
  const { busy = runs?.isPending, onClick = () => runs?.mutate(), ...rest } = props;
  return (
    <button
      type="button"
      className={`button ${variant} ${size}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {busy ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

/** A link to a page that looks like a button. */
export function LinkButton(props: Look & { href: string; children: ReactNode }): ReactNode {
  const { variant = "plain", size = "medium", icon: Icon, children, href } = props;

  return (
    <Link className={`button ${variant} ${size}`} href={href}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}

/** Opens the form for a new item of a list. */
export function AddButton({ label, ...button }: { label: string } & Props): ReactNode {
  return (
    <Button variant="primary" icon={Plus} {...button}>
      {label}
    </Button>
  );
}

interface ActionProps extends Props {
  label: ReactNode;
  /** What `useAction` returns. */
  action: { isPending: boolean; error: Error | null };
  /** Shown in place of the action's own error. */
  error?: Error | null;
}

/** A button that is busy while its action runs, below the reason why that failed. */
export function ActionButton({ label, action, error = action.error, ...button }: ActionProps): ReactNode {
  return (
    <>
      <ErrorNotice error={error} />
      <Button busy={action.isPending} {...button}>
        {label}
      </Button>
    </>
  );
}

export function SubmitButton(props: ActionProps): ReactNode {
  return <ActionButton type="submit" variant="primary" {...props} />;
}
