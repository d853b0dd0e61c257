import type { TermsView } from "../../backend/api/routes/admin/sessions.ts";
import type { Usage } from "../../backend/domain/pricing/tariff.ts";
import { duration, kwh } from "../format/quantities.ts";
import { readAmount } from "../ui/number-fields.tsx";

/** A held session's figures as they are typed: in kWh and minutes. */
export type Figures = Record<"energyWh" | "chargingSeconds" | "idleSeconds", string>;

const PER_UNIT = { energyWh: 1000, chargingSeconds: 60, idleSeconds: 60 };
const NAMES = Object.keys(PER_UNIT) as (keyof Figures)[];

/** Three decimals read back as the same Wh and the same second. */
export function figuresOf(usage: Usage): Figures {
  return Object.fromEntries(
    NAMES.map((name) => [name, `${Number((usage[name] / PER_UNIT[name]).toFixed(3))}`]),
  ) as Figures;
}

/** The off-peak energy keeps its share of the proposal's. */
export function readFigures(
  figures: Figures,
  proposal: Usage,
  terms: TermsView,
): { usage?: Usage; errors: Partial<Figures> } {
  const errors: Partial<Figures> = {};
  const [energyWh = 0, chargingSeconds = 0, idleSeconds = 0] = NAMES.map((name) => {
    const typed = readAmount(figures[name]);
    if (typed === undefined) errors[name] = "Enter a number such as 12.5.";
    return Math.round((Number(typed ?? 0n) / 1e18) * PER_UNIT[name]);
  });
  if (energyWh > terms.maxEnergyWh)
    errors.energyWh = `The station can have delivered ${kwh(terms.maxEnergyWh)} at most.`;
  if (chargingSeconds + idleSeconds > terms.maxSeconds) {
    errors[chargingSeconds > terms.maxSeconds ? "chargingSeconds" : "idleSeconds"] =
      `Only ${duration(terms.maxSeconds)} have passed.`;
  }
  if (Object.keys(errors).length > 0) return { errors };
  const offPeakWh = proposal.energyWh === 0 ? 0 : Math.round((energyWh * proposal.offPeakWh) / proposal.energyWh);
  return { usage: { energyWh, offPeakWh, chargingSeconds, idleSeconds }, errors };
}
