import type { OCPP16 } from "typed-ocpp";
import { newRequestId } from "../reports.ts";
import type { Call, DiagnosticsUpload, FirmwareUpdate } from "../requests.ts";
import { getDiagnostics as getLog } from "../v2/maintenance.ts";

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

/** The security log needs the security extension, which has the same call as 2.x. */
export function getDiagnostics(upload: DiagnosticsUpload): Call {
  if (upload.log === "security") return getLog(upload);
  const { url, from, to, retries } = upload;
  const payload: OCPP16.GetDiagnosticsRequest = { location: url, startTime: from, stopTime: to, retries };
  return { action: "GetDiagnostics", payload };
}
