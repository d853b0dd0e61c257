import type { ComponentProps, ReactNode } from "react";
import { Form } from "./field.tsx";

interface CardProps {
  title?: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** The dark panel, for the one figure that a page is about. */
  hero?: boolean;
  /** Makes its content a form. */
  onSubmit?(): void;
  children?: ReactNode;
}

export function Card({ title, description, actions, hero, onSubmit, children }: CardProps): ReactNode {
  return (
    <section className={hero ? "card hero stack" : "card stack"}>
      {(title || actions) && (
        <header className="row spread">
          <div>
            {title && <h2>{title}</h2>}
            {description && <p className="note">{description}</p>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </header>
      )}
      {onSubmit ? <Form onSubmit={onSubmit}>{children}</Form> : children}
    </section>
  );
}

/** Lays out `Stat`s. */
export function Stats({ children }: { children: ReactNode }): ReactNode {
  return <dl className="stats">{children}</dl>;
}

/** A unit after a no-break space, as the formatters write it, is set smaller. */
export function Stat(props: { label: string; value: string; hint?: ReactNode; large?: boolean }): ReactNode {
  const [, figure = props.value, unit] = /^(\S+)(\u00a0\S+)$/.exec(props.value) ?? [];
  return (
    <div className={props.large ? "stat large" : "stat"}>
      <dt>{props.label}</dt>
      <dd>
        {figure}
        {unit && <small>{unit}</small>}
      </dd>
      {props.hint && <dd className="note">{props.hint}</dd>}
    </div>
  );
}

export function SingleStat(props: ComponentProps<typeof Stat>): ReactNode {
  return (
    <Stats>
      <Stat {...props} />
    </Stats>
  );
}

/** Lays out `Fact`s: a name on the left, and its value on the right. */
export function Facts({ children }: { children: ReactNode }): ReactNode {
  return <dl className="facts">{children}</dl>;
}

export function Fact(props: { label: string; detail?: string; total?: boolean; children: ReactNode }): ReactNode {
  return (
    <div className={props.total ? "total" : undefined}>
      <dt>
        {props.label}
        {props.detail && <span className="note">{props.detail}</span>}
      </dt>
      <dd>{props.children}</dd>
    </div>
  );
}
