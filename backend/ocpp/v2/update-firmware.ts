import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import { newRequestId } from "../reports.ts";
import type { FirmwareUpdate } from "../requests.ts";

export function updateFirmware({ url, retrieveAt, retries, signed }: FirmwareUpdate): Call {
  const proof = { signingCertificate: signed?.certificate, signature: signed?.signature };
  const firmware = { location: url, retrieveDateTime: retrieveAt, ...proof };
  const payload: OCPP20.UpdateFirmwareRequest = { requestId: newRequestId(), retries, firmware };
  return { action: "UpdateFirmware", payload };
}
