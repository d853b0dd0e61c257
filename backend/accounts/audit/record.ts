import type { Logger } from "pino";
import { stationKey } from "../../contract/ids.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { type AuditEntry, finishAuditEntry, insertAuditEntry } from "../../store/accounts/audit.ts";
import type { StaffMember } from "../../store/accounts/staff.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import type { Changes } from "../../store/changes.ts";
import type { Store } from "../../store/store.ts";
import { maskedJson, maskText } from "./mask.ts";

/** Who tries what, and from where. */
export type AuditedAction = Omit<
  AuditEntry,
  "id" | "atMs" | "owner" | "staffName" | "request" | "before" | "after" | "outcome" | "status" | "error"
> & { request: unknown; staff?: StaffMember };

export type ActionResult = { status: number } & ({ before: unknown; after: unknown } | { error: string });

/** Anyone can make a wallet and be refused, so a refused request is stored shortened. */
const MAX_REFUSED_LENGTH = 1000;

/**
 * Resolves once the attempt is on disk, and only then may the action run. The function that it returns adds how the
 * action ended. That never throws, as the action cannot be undone: the entry then stays `begun`.
 */
export async function recordAttempt(
  { store, changes, logger }: { store: Store; changes: Changes; logger: Logger },
  { staff, ...attempt }: AuditedAction,
): Promise<(result: ActionResult) => Promise<void>> {
  const { stationId, address, request } = attempt;
  const { id, owner } = await store.write(async ({ db }) => {
    const owner = (stationId && (await findAdmission(db, stationKey(stationId)))?.owner) || staff?.owner || null;
    const staffName = owner === staff?.owner ? staff.name : null;
    const entry = {
      ...attempt,
      owner,
      staffName,
      atMs: Date.now(),
      request: maskedJson(request),
      outcome: "begun" as const,
    };
    return { id: await insertAuditEntry(db, entry), owner };
  });

  return async (result) => {
    try {
      await store.write(({ db }) => finishAuditEntry(db, id, fieldsOf(result, request)));
    } catch (error) {
      logger.error({ id, cause: errorSummary(error) }, "an action's outcome is missing from the audit log");
    }
    changes.publish({ type: "audit", id: String(id), audience: [address, owner] });
  };
}

/** A charge must be stoppable on a full disk, so a stop that cannot be recorded goes to the server's log instead. */
export const recordStopAttempt: typeof recordAttempt = (context, attempt) =>
  recordAttempt(context, attempt).catch((error: unknown) => {
    const { path, credential, address, tokenId, ip } = attempt;
    const details = { path, credential, address, tokenId, ip, cause: errorSummary(error) };
    context.logger.error(details, "a request to stop a charge is missing from the audit log");
    return async () => {};
  });

function fieldsOf(result: ActionResult, request: unknown): Partial<AuditEntry> {
  const { status } = result;
  if (!("error" in result))
    return { status, outcome: "done", before: maskedJson(result.before), after: maskedJson(result.after) };
  const error = maskText(result.error)
    .slice(0, 500)
    .replace(/\p{Cc}/gu, " ");
  if (status >= 500) return { status, error, outcome: "failed" };
  return { status, error, outcome: "refused", request: maskedJson(request, MAX_REFUSED_LENGTH) };
}
