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

/** A link that looks like a button: to a page or, with `download`, to a file. */
export function LinkButton(
  props: Look & { href: string; download?: boolean | string; children: ReactNode },
): ReactNode {
  const { variant = "plain", size = "medium", icon: Icon, children, ...link } = props;
  const Anchor = link.download ? "a" : Link;
  return (
    <Anchor className={`button ${variant} ${size}`} {...link}>
      {Icon && <Icon />}
      {children}
    </Anchor>
  );
}
