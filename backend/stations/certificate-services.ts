import { resolveFlag } from "../accounts/flags/resolve.ts";
import type { PlugAndCharge } from "../ocpp/certificates/context.ts";
import { namesIssuer } from "../ocpp/certificates/id.ts";
import { askProvider } from "../ocpp/certificates/provider.ts";
import type {
  CertificateStatus,
  EvCertificate,
  EvCertificateRequest,
  Failure,
  StatusQuery,
} from "../ocpp/certificates/types.ts";
import type { StationsContext } from "./context.ts";

/** A charger's requests to outside services. We relay them, because it may have no other network access. */

type Context = StationsContext & { plugAndCharge: PlugAndCharge };

/** If the vehicle checks the signature, the issuer need not be one that we know. */
export function fetchCertificateStatus(
  context: Context,
  stationId: string,
  query: StatusQuery,
  checker: "us" | "vehicle",
): Promise<CertificateStatus | Failure> {
  const { trust, askResponder } = context.plugAndCharge;
  return relay(context, stationId, "a certificate's status could not be had", async () => {
    const issuer = [...trust.roots, ...trust.subAuthorities].find((authority) => namesIssuer(query.id, authority));
    if (!issuer && checker === "us") throw new Error("its issuer is not configured");
    return askResponder(query, issuer ?? null);
  });
}

export async function fetchEvCertificate(
  context: Context,
  stationId: string,
  request: EvCertificateRequest,
): Promise<EvCertificate | Failure> {
  const { provider } = context.plugAndCharge;
  if (!provider) return { failure: "NotEnabled", reason: "no certificate provider is configured" };
  return relay(context, stationId, "a vehicle's certificate could not be had", () =>
    askProvider(context.plugAndCharge, provider, { stationId, ...request }),
  );
}

async function relay<Answer>(
  { store, logger }: Context,
  stationId: string,
  logMessage: string,
  ask: () => Promise<Answer>,
): Promise<Answer | Failure> {
  if (!(await resolveFlag(store.db, "plugAndCharge", { stationId })))
    return { failure: "NotEnabled", reason: "Plug & Charge is off at this station" };
  return ask().catch(({ message: reason }: Error) => {
    logger.warn({ stationId, reason }, logMessage);
    return { failure: "Unavailable", reason };
  });
}
