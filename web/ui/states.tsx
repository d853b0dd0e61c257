import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, CloudOff, type LucideIcon, SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { ApiError } from "../../backend/sdk/client.ts";
import { isOutage } from "../api/client.ts";
import { Button, LinkButton } from "./button.tsx";
import { errorWords } from "./notice.tsx";

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  /** What to do about it. */
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon, title, children, action }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <h2>{title}</h2>
      {children && <p className="muted">{children}</p>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status">
      <span className="unseen">Loading</span>
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failed({ error, onRetry }: { error: Error; onRetry(): void }): ReactNode {
  const isDown = isOutage(error);
  // Asking again would change nothing.
  if (!isDown && error instanceof ApiError && (error.status === 403 || error.status === 404)) {
    return (
      <Empty icon={SearchX} title={error.status === 404 ? "Not found" : "Not open to this wallet"}>
        {errorWords(error)}
      </Empty>
    );
  }
  const action = (
    <>
      <Button onClick={onRetry}>Try again</Button>
      {isDown && <LinkButton href="/recover">Recover funds without it</LinkButton>}
    </>
  );
  return (
    <Empty
      icon={isDown ? CloudOff : CircleAlert}
      title={isDown ? "No connection" : "This did not load"}
      action={action}
    >
      {errorWords(error)}
    </Empty>
  );
}

/** Shows a query's reply, or that it is loading, or why it failed. The last reply outlasts an outage. */
export function Loaded<Reply>(props: { query: UseQueryResult<Reply>; children(reply: Reply): ReactNode }): ReactNode {
  const { data, error, refetch } = props.query;
  if (data !== undefined) return props.children(data);
  return error ? <Failed error={error} onRetry={() => void refetch()} /> : <Loading />;
}
