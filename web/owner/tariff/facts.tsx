import type { ReactNode } from "react";
import { hasOffPeakWindow, type Tariff } from "../../../backend/billing/tariff.ts";
import { duration, exactChg } from "../../format/quantities.ts";
import { Fact } from "../../ui/card.tsx";
import { clockTime } from "./draft.ts";

export function TariffFacts({ tariff }: { tariff: Tariff }): ReactNode {
  const { perKwh, offPeakPerKwh, startFee, perMinute, idlePerMinute, idleGraceSeconds } = tariff;
  const hours = `${clockTime(tariff.offPeakStartMinute)} to ${clockTime(tariff.offPeakEndMinute)}, ${tariff.timeZone}`;
  const grace = idleGraceSeconds > 0 ? `After ${duration(idleGraceSeconds)}` : undefined;
  return (
    <>
      <Fact label="Per kWh">{exactChg(perKwh)}</Fact>
      {hasOffPeakWindow(tariff) && (
        <Fact label="Per kWh off-peak" detail={hours}>
          {exactChg(offPeakPerKwh)}
        </Fact>
      )}
      {startFee > 0n && <Fact label="Start fee">{exactChg(startFee)}</Fact>}
      {perMinute > 0n && <Fact label="Per minute charging">{exactChg(perMinute)}</Fact>}
      {idlePerMinute > 0n && (
        <Fact label="Per minute idle" detail={grace}>
          {exactChg(idlePerMinute)}
        </Fact>
      )}
    </>
  );
}
