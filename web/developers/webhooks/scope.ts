import { useSearchParams } from "wouter";

/** Whose webhooks a page shows: the wallet's, or with `?of=operator` the operator's. */
export function useWebhookScope(): { isOperator: boolean; api: string; href(id?: string): string } {
  const isOperator = useSearchParams()[0].get("of") === "operator";
  return {
    isOperator,
    api: isOperator ? "/api/admin/webhooks" : "/api/webhooks",
    href: (id) => `/developers/webhooks${id ? `/${id}` : ""}${isOperator ? "?of=operator" : ""}`,
  };
}
