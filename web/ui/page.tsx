import { ChevronLeft } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { Link } from "wouter";

interface Props {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  back?: { href: string; label: string };
  /** For a form, or anything else that is read in one column. */
  narrow?: boolean;
  children: ReactNode;
}

export function Page({ title, description, actions, back, narrow, children }: Props): ReactNode {
  useEffect(() => {
    document.title = `${title} · ChargeCoin`;
  }, [title]);
  return (
    <div className={narrow ? "page narrow stack" : "page stack"}>
      <header className="row spread">
        <div>
          {back && (
            <Link className="back" href={back.href}>
              <ChevronLeft />
              {back.label}
            </Link>
          )}
          <h1>{title}</h1>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}
