import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { VendorMessage } from "../requests.ts";

/** OCPP 1.6 carries text alone, so anything else goes as its JSON. */
export function dataTransfer({ vendorId, messageId, data }: VendorMessage): Call {
  const asText = data === undefined || typeof data === "string" ? data : JSON.stringify(data);
  return {
    action: "DataTransfer",
    payload: { vendorId, messageId, data: asText } satisfies OCPP16.DataTransferRequest,
  };
}
