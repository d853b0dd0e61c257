import { writeProfile } from "../../../ocpp/v2/smart-charging.ts";
import { answer, type Feature, sendMessage } from "../device.ts";

export const profileReport: Feature = (device) => ({
  GetChargingProfiles({ requestId }) {
    const { profiles } = device.limiter;
    return answer(profiles.length > 0 ? "Accepted" : "NoProfiles", () => {
      for (const [index, profile] of profiles.entries()) {
        sendMessage(device, "ReportChargingProfiles", {
          requestId,
          chargingLimitSource: "CSO",
          tbc: index < profiles.length - 1,
          evseId: profile.connectorId,
          chargingProfile: [writeProfile(profile)],
        });
      }
    });
  },
});
