import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import { newRequestId } from "../reports.ts";
import type { DiagnosticsUpload } from "../requests.ts";

export function getDiagnostics({ url, log, from, to, retries }: DiagnosticsUpload): Call {
  const payload: OCPP20.GetLogRequest = {
    requestId: newRequestId(),
    logType: log === "security" ? "SecurityLog" : "DiagnosticsLog",
    log: { remoteLocation: url, oldestTimestamp: from, latestTimestamp: to },
    retries,
  };
  return { action: "GetLog", payload };
}
