import { useSearchParams } from "wouter";

interface Scope {
  isOperator: boolean;
  api: "/api/admin/webhooks" | "/api/webhooks";
  href(id?: string): string;
}

/** Whose webhooks a page shows: the wallet's, or with `?of=operator` the operator's. */
export function useWebhookScope(): Scope {
  const isOperator = useSearchParams()[0].get("of") === "operator";
  return {
    isOperator,
    api: isOperator ? "/api/admin/webhooks" : "/api/webhooks",
    href: (id) => `/developers/webhooks${id ? `/${id}` : ""}${isOperator ? "?of=operator" : ""}`,
  };
}
