import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { NetworkProfile } from "../requests.ts";

const MESSAGE_TIMEOUT_SECONDS = 30;

export function setNetworkProfile(profile: NetworkProfile): Call {
  const payload: OCPP20.SetNetworkProfileRequest = {
    configurationSlot: profile.slot,
    connectionData: {
      ocppVersion: "OCPP20",
      ocppTransport: "JSON",
      ocppCsmsUrl: profile.url,
      ocppInterface: profile.interface === "wired" ? "Wired0" : "Wireless0",
      securityProfile: profile.securityProfile,
      messageTimeout: MESSAGE_TIMEOUT_SECONDS,
    },
  };
  return { action: "SetNetworkProfile", payload };
}
