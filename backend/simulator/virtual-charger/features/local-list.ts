import { fields, integer, list } from "../../../ocpp/lenient.ts";
import { answer, type Feature } from "../device.ts";

export const localList: Feature = ({ dialect, blockedTokens }) => {
  let listVersion = 0;
  return {
    GetLocalListVersion: () => ({ result: dialect.listVersionAnswer(listVersion) }),
    SendLocalList(payload) {
      if (payload.updateType !== "Full") return answer("Failed");
      listVersion = integer(payload.listVersion ?? payload.versionNumber) ?? 0;
      blockedTokens.clear();
      for (const entry of list(payload.localAuthorizationList)) {
        const token = String(entry.idTag ?? fields(entry.idToken).idToken).toUpperCase();
        if (fields(entry.idTagInfo ?? entry.idTokenInfo).status !== "Accepted") blockedTokens.add(token);
      }
      return answer("Accepted");
    },
    // It asks about every card, and so has nothing to forget.
    ClearCache: () => answer("Accepted"),
  };
};
