/** The parts of the API, with what each holds. */
export const SCOPE_AREAS = {
  customer: "Your charges, receipts, deposit, cards and vehicles",
  owner: "Your stations, with their sessions, revenue and commands",
  admin: "What you may do as the operator or the registrar",
  webhooks: "Your webhooks, which can send your events anywhere",
  profile: "Your name, time zone and roles",
} as const;

export type ScopeArea = keyof typeof SCOPE_AREAS;
export type Scope = `${ScopeArea}:${"read" | "write"}`;

export const SCOPES = (Object.keys(SCOPE_AREAS) as ScopeArea[]).flatMap((area): Scope[] => [
  `${area}:read`,
  `${area}:write`,
]);

/** Writing includes reading. */
export function covers(held: Scope[], needed: Scope): boolean {
  return held.some((scope) => scope === needed || scope === needed.replace(":read", ":write"));
}
