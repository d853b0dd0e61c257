import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { DiagnosticsUpload } from "../requests.ts";
import { getDiagnostics as getLog } from "../v2/get-diagnostics.ts";

/** The security log needs the security extension, which has the very call of 2.x. */
export function getDiagnostics(upload: DiagnosticsUpload): Call {
  if (upload.log === "security") return getLog(upload);
  const { url, from, to, retries } = upload;
  const payload: OCPP16.GetDiagnosticsRequest = { location: url, startTime: from, stopTime: to, retries };
  return { action: "GetDiagnostics", payload };
}
