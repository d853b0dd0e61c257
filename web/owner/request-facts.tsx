import type { ReactNode } from "react";
import type { AdmissionView } from "../../backend/api/schemas/admission.ts";
import { kw } from "../format/quantities.ts";
import { PriceList } from "../tariffs/prices.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { Copyable } from "../ui/copy.tsx";

/** The owner's address is written out, as a short form of it is easily imitated. */
export function RequestFacts({
  admission: { stationId, owner, ratedPowerW, timeZone, tariff, contact },
}: {
  admission: AdmissionView;
}): ReactNode {
  return (
    <>
      <Facts>
        <Fact label="Station id">
          <code>{stationId}</code>
        </Fact>
        <Fact label="Owner">
          <Copyable text={owner} shown={<span className="halves">{owner}</span>} label="owner's address" />
        </Fact>
        {contact && (
          <Fact label="Contact">
            <span className="breakable">{contact}</span>
          </Fact>
        )}
        <Fact label="Rated power">{kw(ratedPowerW)}</Fact>
        <Fact label="Time zone">{timeZone.replaceAll("_", " ")}</Fact>
      </Facts>
      <h3>Tariff</h3>
      <PriceList tariff={tariff} />
    </>
  );
}
