import type { ReactNode } from "react";
import type { PowerOfferView } from "../../backend/api/routes/customer/stations.ts";
import { kw } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Notice } from "../ui/notice.tsx";

const CAUSES = {
  connector: "The owner limits this connector's power.",
  station: "The owner limits this station's power.",
  site: "The stations at this site share a limited supply.",
};

/** Why a charge would get less than the station's rated power, if it would. */
export function PowerNotice({ offer, ratedPowerW }: { offer: PowerOfferView; ratedPowerW: number }): ReactNode {
  const { time } = useTimes();
  const { periods, limitedBy, sharedWith, leastPowerW } = offer;
  const [present, next] = periods;
  if (!limitedBy || !present) return null;
  const isLimitedNow = present.powerW < ratedPowerW;
  const sentences = [
    CAUSES[limitedBy],
    sharedWith > 0 &&
      `${sharedWith === 1 ? "One other car is" : `${sharedWith} other cars are`} charging, and the power changes as cars come and go.`,
    present.powerW > 0 && present.powerW < leastPowerW && "Cars take turns, and waiting for yours is free.",
    present.powerW === 0 && "The time in which it is paused is free.",
    next && `From ${time(next.from)} it ${next.powerW > 0 ? `allows ${kw(next.powerW)}` : "is paused"}.`,
  ];
  const limited = present.powerW > 0 ? `Limited to ${kw(present.powerW)} now` : "Charging is paused here now";
  return (
    <Notice tone={isLimitedNow ? "warn" : "info"} title={isLimitedNow ? limited : "Its power is limited later"}>
      {sentences.filter(Boolean).join(" ")}
    </Notice>
  );
}
