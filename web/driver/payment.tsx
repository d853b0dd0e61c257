import { Zap } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { smallest } from "../../backend/domain/pricing/amount.ts";
import { stablecoinFor } from "../../backend/domain/pricing/currency.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import type { StationView } from "../../backend/sdk/index.ts";
import { client } from "../api/client.ts";
import { useCoin, useDesk } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { BoughtNotice } from "../desk/bought-notice.tsx";
import { useFunds } from "../desk/use-funds.ts";
import { exactMoney, offeredText, shownCurrency, stablecoins } from "../format/money.ts";
import { duration, kw, kwh } from "../format/quantities.ts";
import { Button } from "../ui/button.tsx";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { Segments } from "../ui/field.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { AmountField, readAmount, readMoney } from "../ui/number-fields.tsx";
import { WalletError } from "../wallet/state.ts";
import { useWallet, walletSigner } from "../wallet/wallet.ts";
import { freeConnectors } from "./availability.tsx";
import { estimate, type Measure } from "./estimate.ts";
import { keepSession } from "./own-sessions.ts";
import { PayingWallet, TooLittle } from "./paying-wallet.tsx";
import { PowerNotice } from "./power-notice.tsx";

const MEASURES = {
  amount: { value: "amount", label: "Amount", field: "Spend at most", unit: undefined, presets: ["10", "20", "50"] },
  minutes: { value: "minutes", label: "Time", field: "Charge for", unit: "min", presets: ["15", "30", "60"] },
  energy: { value: "energy", label: "Energy", field: "Add", unit: "kWh", presets: ["10", "20", "40"] },
} as const;

/** A limit can change with the time of day. */
const OFFER_EVERY_MS = 60_000;

interface Props {
  station: StationView;
  connectorId: number | undefined;
  isBlocked: boolean;
}

export function Payment({ station, connectorId, isBlocked }: Props): ReactNode {
  const coin = useCoin();
  const desk = useDesk();
  const { tariff, ratedPowerW } = station;
  const [, navigate] = useLocation();
  const [measure, setMeasure] = useState<Measure>("amount");
  const [text, setText] = useState("20");
  const [useAll, setUseAll] = useState<bigint>();
  const [isWaiting, setWaiting] = useState(false);
  const [shownShortage, setShownShortage] = useState<Error>();
  const [bought, setBought] = useState<bigint>();
  const currency = shownCurrency();
  const { field, unit = currency.code, presets } = MEASURES[measure];
  const quantity = measure === "amount" ? readMoney(text, useAll) : readAmount(text);
  const offer = useApi("GET /api/customer/stations/{id}/power", {
    params: { id: station.id },
    query: { connectorId: connectorId ?? freeConnectors(station)[0]?.connectorId },
    // At a site with a limit, a charge at any of its stations changes the offer.
    live: [station.location ? "station" : { type: "station", id: station.id }],
    everyMs: OFFER_EVERY_MS,
    keepPrevious: true,
  }).data;
  const estimated = offer && quantity ? estimate(tariff, offer, measure, quantity, currency) : undefined;
  const { prepayment = (measure === "amount" && quantity) || 0n, reach } = estimated ?? {};
  const isPriced = estimated !== undefined || measure === "amount" || quantity === 0n;
  const isEnough = prepayment > BigInt(tariff.startFee);
  const least = tariff.startFee === "0" ? "zero" : `the start fee of ${exactMoney(tariff.startFee)}`;

  const wallet = useWallet();
  const { funds, refetch } = useFunds(wallet?.address, isWaiting);
  const isShort = funds !== undefined && funds.spendable < prepayment;
  if (isWaiting !== isShort) setWaiting(isShort);

  const paying = useAction(async (chosenId: number) => {
    const [signer, { buyAndStartSession }] = await Promise.all([walletSigner(), import("../../backend/sdk/desk.ts")]);
    const request = { stationId: station.id, connectorId: chosenId, prepayment, tariffId: tariff.id };
    const session = await buyAndStartSession(client, signer, request, ({ chg }) => {
      setBought(chg);
      void refetch();
    });
    keepSession(session);
    navigate(`/sessions/${session.id}`);
  });
  // These two have notices of their own, which end when their cause does.
  const { error } = paying;
  const isAboutFunds = error instanceof ApiError && error.code === "insufficientFunds";
  if (isAboutFunds && isShort && shownShortage !== error) setShownShortage(error);
  const isExplained =
    (isAboutFunds && (isShort || shownShortage === error)) ||
    (error instanceof WalletError && error.code === "wrongNetwork" && wallet !== null);

  function choose(nextMeasure: Measure, nextText: string): void {
    setMeasure(nextMeasure);
    setText(nextText);
    if (paying.isError) paying.reset();
  }

  function chooseAll(spendable: bigint): void {
    setUseAll(smallest(spendable, readMoney(offeredText(spendable)) ?? 0n));
    choose("amount", offeredText(spendable));
  }

  function signatures(): string {
    const missing = prepayment - (funds?.balance ?? 0n);
    if (!desk || missing <= 0n) return "One signature";
    if (!funds) return `Pay with ${desk.stablecoin.symbol}: two signatures at most`;
    const paid = stablecoins(stablecoinFor(missing, BigInt(desk.price)), desk.stablecoin);
    return `Two signatures (pay ${paid}, then start)`;
  }

  return (
    <Card onSubmit={() => connectorId === undefined || paying.mutate(connectorId)}>
      <fieldset className="stack" disabled={paying.isPending}>
        <Segments
          label="Choose by"
          value={measure}
          options={Object.values(MEASURES)}
          onValue={(next) => choose(next, MEASURES[next].presets[1])}
        />
        <div className="quantity">
          <AmountField
            label={field}
            unit={unit}
            value={text}
            onValue={(next) => choose(measure, next)}
            error={
              quantity !== undefined && isPriced && !isEnough
                ? `Enter more than ${measure === "amount" ? least : "zero"}.`
                : undefined
            }
          />
          <div className="row">
            {presets.map((preset) => (
              <Button key={preset} size="small" onClick={() => choose(measure, preset)}>
                {preset} {unit}
              </Button>
            ))}
          </div>
        </div>
      </fieldset>
      {offer && <PowerNotice offer={offer} ratedPowerW={ratedPowerW} />}
      {isEnough && reach && (
        <div className="well estimate">
          <Stats>
            <Stat label="Buys about" value={kwh(Math.round(reach.energyWh / 100) * 100)} />
            <Stat label={`At ${kw(meanPowerW(reach) ?? ratedPowerW)}, in`} value={duration(reach.seconds)} />
          </Stats>
          <p className="note">
            {tariff.perMinute === "0" ? "A slower car takes longer." : "Time is billed, so a slower car gets less."} The
            charge stops before the prepayment runs out.
          </p>
        </div>
      )}
      {wallet && <PayingWallet wallet={wallet} balance={funds?.spendable} />}
      {wallet && isShort && !paying.isPending && (
        <TooLittle
          address={wallet.address}
          spendable={funds.spendable}
          prepayment={prepayment}
          onUseAll={funds.spendable > BigInt(tariff.startFee) ? () => chooseAll(funds.spendable) : undefined}
          onCheck={() => void refetch().then(paying.reset)}
        />
      )}
      <ErrorNotice error={isExplained ? null : error} />
      <BoughtNotice chg={bought} isPending={paying.isPending} />
      <Button
        type="submit"
        variant="primary"
        size="large"
        icon={Zap}
        busy={paying.isPending}
        disabled={!paying.isPending && (isBlocked || connectorId === undefined || !isEnough || isShort)}
      >
        {paying.isPending
          ? "Confirm in your wallet"
          : payLabel(isEnough ? prepayment : undefined, connectorId, isBlocked)}
      </Button>
      <p className="note centred">
        {signatures()}, no {coin}. The rest is refunded.
      </p>
    </Card>
  );
}

function payLabel(prepayment: bigint | undefined, connectorId: number | undefined, isBlocked: boolean): string {
  if (connectorId === undefined && !isBlocked) return "Choose your connector";
  return prepayment === undefined ? "Prepay and start" : `Prepay ${exactMoney(prepayment)} and start`;
}

function meanPowerW({ energyWh, seconds }: { energyWh: number; seconds: number }): number | undefined {
  return seconds > 0 ? (energyWh * 3600) / seconds : undefined;
}
