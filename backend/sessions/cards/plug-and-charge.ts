import { resolveFlag } from "../../accounts/flags/resolve.ts";
import { readEmaid } from "../../domain/sessions/card.ts";
import type { PlugAndCharge } from "../../ocpp/certificates/context.ts";
import { refuseContract } from "../../ocpp/certificates/contract.ts";
import type { CertificateRejection } from "../../ocpp/certificates/path.ts";
import type { ContractProof } from "../../ocpp/certificates/types.ts";
import type { Authorization } from "../../ocpp/events.ts";
import { guards } from "../../store/guards.ts";
import { findContractCard } from "../../store/sessions/cards.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Oracle } from "../oracle.ts";
import { judgeCard } from "./judge.ts";
import { noteTap } from "./taps.ts";
import { isVetoed } from "./veto.ts";

type Context = Oracle & { plugAndCharge: PlugAndCharge };

/** Answers for an eMAID that came with its certificate. Nothing else lets a contract's card begin a session. */
export async function authorizeContract(
  context: Context,
  stationId: string,
  token: string,
  proof: ContractProof,
): Promise<Authorization> {
  const { store, clock, logger } = context;
  const refusal = await checkCertificate(context, stationId, token, proof);
  if (refusal) {
    logger.warn({ stationId, reason: refusal.reason }, "a contract certificate was refused");
    return { verdict: refusal.verdict === "expired" ? "expired" : "invalid", certificate: refusal.verdict };
  }

  const presented = await findContractCard(store.db, token);
  if (presented && (await isVetoed(context, stationId, presented)))
    return { verdict: "blocked", certificate: "accepted" };

  // The card is read again now: it may have been blocked while the responder was being asked.
  return store.write(
    async ({ db }) => {
      const nowMs = clock.nowMs();
      const card = await findContractCard(db, token);
      const { verdict, parentToken, payer } = await judgeCard(db, await findStation(db, stationId), card, nowMs);
      if (payer) await noteTap(db, payer.card, payer.station, nowMs);
      return { verdict, parentToken, certificate: "accepted" };
    },
    { guard: guards.station(stationId) },
  );
}

async function checkCertificate(
  { store, clock, plugAndCharge }: Context,
  stationId: string,
  token: string,
  proof: ContractProof,
): Promise<CertificateRejection | undefined> {
  const subject = { stationId, user: (await findContractCard(store.db, token))?.driver };
  const missing = (reason: string): CertificateRejection => ({ verdict: "missing", reason });
  if (plugAndCharge.trust.roots.length === 0) return missing("PLUG_AND_CHARGE_CA_FILE is not set");
  if (!(await resolveFlag(store.db, "plugAndCharge", subject))) return missing("the flag plugAndCharge is off");
  if (!proof.chain && !(await resolveFlag(store.db, "plugAndChargeHashData", subject)))
    return missing("the flag plugAndChargeHashData is off");

  const emaid = readEmaid(token);
  if (!emaid) return { verdict: "badChain", reason: "the token is not an eMAID" };
  return refuseContract(plugAndCharge, emaid, proof, clock.nowMs());
}
