import type { Hex } from "viem";
import type { EventOf } from "../../contract/events.ts";
import { NOTICE_SECONDS } from "../../contract/limits.ts";
import { startUnderTariff, type Terms } from "../../domain/sessions/agreed-terms.ts";
import { findSubjectEvents } from "../../store/chain/log.ts";
import { findSessionItems, replaceWaitingCall } from "../../store/chain/outbox.ts";
import type { Db } from "../../store/schema.ts";
import { findDepositSessionsSince } from "../../store/sessions/sessions.ts";
import { findStationByKey } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import { askToStop } from "../lifecycle/requests.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";

/** The oldest first. */
export async function findTermsHistory(db: Db, stationKey: Hex): Promise<Terms[]> {
  return (await findSubjectEvents(db, stationKey)).flatMap((event) =>
    event.name === "StationTermsSet" ? termsOf(event) : [],
  );
}

/** When it becomes too late to settle a deposit's session. */
export function depositExpiryMs(authorizedAtMs: number): number {
  return (Math.floor(authorizedAtMs / 1000) + NOTICE_SECONDS) * 1000;
}

/**
 * A session may have begun after this change and before we learnt of it. Its driver was shown the earlier price, so it is
 * reported as having begun just before the change.
 */
export async function onTermsSet(oracle: Oracle, tx: Tx, event: EventOf<"StationTermsSet">): Promise<void> {
  const station = await findStationByKey(tx.db, event.args.stationId);
  const sessions = station ? await findDepositSessionsSince(tx.db, station.id, event.blockTimeMs) : [];
  if (sessions.length === 0) return;
  const terms = termsOf(event);
  const earlier = (await findTermsHistory(tx.db, event.args.stationId)).filter(({ fromMs }) => fromMs < terms.fromMs);

  for (const stored of sessions) {
    const authorizedAtMs = startUnderTariff([...earlier, terms], stored.tariffId, stored.authorizedAtMs ?? 0);
    const changes =
      authorizedAtMs === undefined
        ? { tariffId: terms.tariffId }
        : { authorizedAtMs, expiresAtMs: depositExpiryMs(authorizedAtMs) };
    const session = await changeSession(oracle, tx, stored, changes);
    const startedAt = Math.floor((session.authorizedAtMs ?? 0) / 1000);
    for (const { id, call } of await findSessionItems(tx.db, session.id)) {
      if (call.kind === "settleDeposit") await replaceWaitingCall(tx.db, id, { ...call, startedAt });
    }
    await advance(oracle, tx, terms.isOpen ? session : await askToStop(oracle, tx, session, "funding"));
  }
}

function termsOf({ args, blockTimeMs }: EventOf<"StationTermsSet">): Terms {
  return { fromMs: blockTimeMs, tariffId: args.tariffId, isOpen: args.active && !args.suspended };
}
