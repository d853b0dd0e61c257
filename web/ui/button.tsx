import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "wouter";

interface Look {
  /** One `primary` to a view. */
  variant?: "primary" | "plain" | "quiet" | "danger";
  size?: "small" | "medium" | "large";
  icon?: LucideIcon;
}

/** While `busy` it ignores presses, but keeps the keyboard's focus. */
export function Button(props: Look & { busy?: boolean } & ComponentProps<"button">): ReactNode {
  const { variant = "plain", size = "medium", icon: Icon, busy, children, onClick, ...rest } = props;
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
