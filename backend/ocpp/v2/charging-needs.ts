import type { ReportedNeeds } from "../events.ts";
import { choice, type Fields, fields, integer, present, text } from "../lenient.ts";
import type { Handler } from "../protocol.ts";

const PHASES = { ac_single_phase: 1, ac_two_phase: 2, ac_three_phase: 3 };

/** Chargers write 0 for what the vehicle has not said. */
function positive(value: unknown): number | undefined {
  const number = Number(text(value));
  return number > 0 && number < 2 ** 31 ? number : undefined;
}

function readNeeds(needs: Fields): ReportedNeeds {
  const [ac, dc, v2x] = [needs.acChargingParameters, needs.dcChargingParameters, needs.v2xChargingParameters].map(
    fields,
  );
  const dcPowerW = positive((positive(dc?.evMaxCurrent) ?? 0) * (positive(dc?.evMaxVoltage) ?? 0));
  return present({
    energyWh: positive(ac?.energyAmount ?? dc?.energyAmount ?? v2x?.evTargetEnergyRequest),
    departureTime: text(needs.departureTime),
    maxPowerW: positive(dc?.evMaxPower ?? v2x?.maxChargePower) ?? dcPowerW,
    maxCurrentA: positive(ac?.evMaxCurrent),
    phases: choice(needs.requestedEnergyTransfer, PHASES),
  });
}

/** @param refusal The version's word for "no profile will follow". */
export function chargingNeeds(refusal: "Rejected" | "NoChargingProfile"): Handler {
  return async (payload, { events, stationId }) => {
    const needs = readNeeds(fields(payload.chargingNeeds));
    const isTaken = await events.needsReported?.(stationId, integer(payload.evseId) ?? 0, needs);
    return { status: isTaken ? "Accepted" : refusal };
  };
}
