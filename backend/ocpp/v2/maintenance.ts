import type { OCPP20 } from "typed-ocpp";
import { newRequestId } from "../reports.ts";
import type { Call, DiagnosticsUpload, FirmwareUpdate } from "../requests.ts";

export function updateFirmware({ url, retrieveAt, retries, signed }: FirmwareUpdate): Call {
  const proof = { signingCertificate: signed?.certificate, signature: signed?.signature };
  const firmware = { location: url, retrieveDateTime: retrieveAt, ...proof };
  const payload: OCPP20.UpdateFirmwareRequest = { requestId: newRequestId(), retries, firmware };
  return { action: "UpdateFirmware", payload };
}

export function getDiagnostics({ url, log, from, to, retries }: DiagnosticsUpload): Call {
  const payload: OCPP20.GetLogRequest = {
    requestId: newRequestId(),
    logType: log === "security" ? "SecurityLog" : "DiagnosticsLog",
    log: { remoteLocation: url, oldestTimestamp: from, latestTimestamp: to },
    retries,
  };
  return { action: "GetLog", payload };
}
