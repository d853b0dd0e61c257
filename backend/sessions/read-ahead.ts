import { cardToken } from "../domain/sessions/card.ts";
import type { Session } from "../domain/sessions/session.ts";
import { findAdmission } from "../store/chain/admissions.ts";
import { getTariff } from "../store/chain/tariffs.ts";
import { getMeta } from "../store/meta.ts";
import { findSubscriptions } from "../store/notifications/push-subscriptions.ts";
import { findActiveWebhooks } from "../store/notifications/webhooks.ts";
import { findCard, findCardByToken, findChildIds } from "../store/sessions/cards.ts";
import { findMessages } from "../store/sessions/messages.ts";
import { findTaps } from "../store/sessions/taps.ts";
import { findProfiles } from "../store/stations/charging-profiles.ts";
import { findLastReplacedMs } from "../store/stations/replaced-profiles.ts";
import { findConnector, findStation, findStationByKey } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import { readFunds } from "./deposits/funds.ts";
import { findTermsHistory } from "./deposits/terms.ts";

/*
 * The rules read one thing after another, and on PostgreSQL each read is a round trip. These lists ask for what the
 * commonest jobs will need all at once. They decide nothing: a list that is out of date only costs time.
 */

export function readAheadForCard(
  { db, readAhead }: Tx,
  stationId: string,
  token: string,
  /** Absent for a tap. */
  connectorId?: number,
): Promise<void> {
  return readAhead(async () => {
    const [card, station] = await Promise.all([findCardByToken(db, cardToken(token)), findStation(db, stationId)]);
    if (!card || !station) return;
    const toJudge = [
      findChildIds(db, card.id),
      getMeta(db, "paused"),
      readFunds(db, card.driver),
      getTariff(db, station.tariffId),
    ];
    const toGoOn =
      connectorId === undefined
        ? [getMeta(db, "gas")]
        : [
            findTaps(db, card.id, stationId),
            findTermsHistory(db, station.key),
            findStationByKey(db, station.key),
            findCard(db, card.id),
            findConnector(db, stationId, connectorId),
            findLastReplacedMs(db, stationId),
            findActiveWebhooks(db, { driver: card.driver, owner: station.owner, stationId: null }),
          ];
    await Promise.all<unknown>([...toJudge, ...toGoOn]);
  });
}

/** For a session that has just been given its start or its stop. */
export function readAheadForSession({ db, readAhead }: Tx, session: Session, isEnding: boolean): Promise<void> {
  const { id, driver, owner, stationId, stationKey, tariffId } = session;
  return readAhead(async () => {
    await Promise.all([
      findMessages(db, id),
      getTariff(db, tariffId),
      findProfiles(db, stationId ?? ""),
      findActiveWebhooks(db, { driver, owner, stationId: null }),
      driver && findSubscriptions(db, [driver, id]),
      isEnding && findAdmission(db, stationKey),
    ]);
  });
}
