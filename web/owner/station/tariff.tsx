import { type ReactNode, useState } from "react";
import type { Tariff } from "../../../backend/domain/pricing/tariff.ts";
import { useCoin } from "../../api/network.ts";
import { useAction } from "../../api/use-action.ts";
import { draftOf, isSameTariff, readDraft, tariffOf } from "../../tariffs/draft.ts";
import { TariffFields } from "../../tariffs/fields.tsx";
import { PricePreview } from "../../tariffs/preview.tsx";
import { publishForStation } from "../../tariffs/publish.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { sendCall } from "../../wallet/wallet.ts";
import type { StationProps } from "../stations.ts";

export default function TariffTab({ station }: StationProps): ReactNode {
  const coin = useCoin();
  const { key, owner, ratedPowerW } = station;
  const current = tariffOf(station.tariff);
  const timeZone = station.timeZone;
  const [draft, setDraft] = useState(draftOf(current));
  const { tariff } = readDraft(draft, timeZone);
  const saving = useAction(
    async (next: Tariff) =>
      sendCall(
        { functionName: "setStationTariff", args: [key, await publishForStation(station, next)] },
        { as: owner },
      ),
    { done: "The tariff is set" },
  );
  const isChanged =
    tariff && !isSameTariff(tariff, current) && !(saving.isSuccess && isSameTariff(tariff, saving.variables));
  return (
    <div className="columns">
      <Card
        title="Tariff"
        description="Sessions that have begun keep the price that they began with."
        onSubmit={() => isChanged && !saving.isPending && saving.mutate(tariff)}
      >
        <TariffFields draft={draft} timeZone={timeZone} onDraft={setDraft} />
        <Notice title={`This needs a little ${coin}`}>
          We publish the tariff, and your wallet applies it in one transaction. If we cannot, as after many changes in a
          day, your wallet publishes it first.
        </Notice>
        <SubmitButton label="Set the tariff" action={saving} disabled={!isChanged} />
      </Card>
      <PricePreview tariff={tariff} ratedPowerW={ratedPowerW} />
    </div>
  );
}
