import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import { newRequestId } from "../reports.ts";
import type { FirmwareUpdate } from "../requests.ts";

/** A signed update needs the security extension. The plain one is answered with no status. */
export function updateFirmware({ url: location, retrieveAt, retries, signed }: FirmwareUpdate): Call {
  if (!signed) {
    const payload: OCPP16.UpdateFirmwareRequest = { location, retrieveDate: retrieveAt, retries };
    return { action: "UpdateFirmware", payload };
  }
  const { certificate: signingCertificate, signature } = signed;
  const firmware = { location, retrieveDateTime: retrieveAt, signingCertificate, signature };
  return { action: "SignedUpdateFirmware", payload: { requestId: newRequestId(), retries, firmware } };
}
