import type { Generated } from "kysely";
import type { Address } from "viem";
import type { StaffRole } from "../../domain/access/staff.ts";
import type { Bit } from "./bit.ts";

export interface AccountTables {
  profiles: { address: Address; name: string | null; timeZone: string | null; theme: "system" | "light" | "dark" };
  /** This and the next table use real time, not business time. */
  apiTokens: {
    id: string;
    tokenHash: string;
    /** The token's last characters, by which its holder recognises it. */
    hint: string;
    address: Address;
    name: string;
    /** Separated by spaces. */
    scopes: string;
    createdAtMs: number;
    expiresAtMs: number | null;
    lastUsedAtMs: number | null;
    revokedAtMs: number | null;
  };
  auditEntries: {
    id: Generated<number>;
    atMs: number;
    credential: "signIn" | "apiToken" | "operatorToken" | "sessionToken" | "plugin";
    address: Address | null;
    tokenId: string | null;
    tokenName: string | null;
    isOperator: Bit;
    /** What the owner called the actor at the time, if they acted as staff. */
    staffName: string | null;
    action: string;
    summary: string;
    method: string;
    path: string;
    stationId: string | null;
    /** The station's owner at the time, or the owner whom staff acted for. */
    owner: Address | null;
    /** This and the next two are JSON, with secrets masked. */
    request: string | null;
    before: string | null;
    after: string | null;
    outcome: "begun" | "done" | "refused" | "failed";
    status: number | null;
    error: string | null;
    ip: string;
    userAgent: string | null;
  };
  /** An invitation gives no right until it is accepted. */
  staff: {
    owner: Address;
    address: Address;
    /** What the owner calls them. */
    name: string;
    role: StaffRole;
    invitedAtMs: number;
    acceptedAtMs: number | null;
  };
  /** Who an owner is on receipts, from a time on. */
  sellers: {
    owner: Address;
    sinceMs: number;
    name: string;
    address: string;
    taxId: string | null;
    /** The rate of the tax that their prices include. */
    taxPercent: number | null;
  };
  support: {
    party: Address | "network";
    email: string | null;
    phone: string | null;
    terms: string | null;
    termsUrl: string | null;
  };
  challenges: { nonce: string; expiresAtMs: number };
  logins: { tokenHash: string; address: Address; expiresAtMs: number };
}
