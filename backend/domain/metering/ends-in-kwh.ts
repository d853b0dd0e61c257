import { fromMillionths, MILLION } from "./decimal.ts";
import type { Measurement } from "./samples.ts";
import type { Series } from "./series.ts";
import { deliverableWh, SAMPLE_ROUNDING_WH } from "./tolerances.ts";
import type { Doubt } from "./types.ts";

const MICRO_WH_PER_KWH = 1000n * MILLION;
/** A vehicle that charges draws more than this. */
const LEAST_POWER_W = 100;

/**
 * The series with its ends read as kWh, if its samples say that they are in kWh and the ends, which have no unit,
 * agree with them only then. The samples could also be mislabelled Wh of a charge that hardly drew anything.
 */
export function readEndsAsKwh(
  series: Series,
  powers: readonly Measurement[],
  ratedPowerW: number,
): { series: Series; doubt: Doubt } | undefined {
  const { opening, closing } = series;
  const samples = series.samples.filter(({ millionths }) => millionths > 0n);
  const [first, last] = [samples[0], samples.at(-1)];
  if (!opening || !first || !last) return undefined;
  // Samples that do not rise prove nothing, unless the ends as they stand have no room for them.
  const isAboveClosing = closing && fromMillionths(last.millionths - closing.millionths) > SAMPLE_ROUNDING_WH / 2;
  const isRising = last.millionths > first.millionths;
  if (!isRising && !isAboveClosing) return undefined;
  if (opening.inThousands || closing?.inThousands || !samples.every(({ inThousands }) => inThousands)) return undefined;
  // With no closing register, an opening one of zero is the same in both units.
  if (!closing && opening.millionths === 0n) return undefined;
  if (isRising && powers.length > 0 && powers.every(({ millionths }) => fromMillionths(millionths) < LEAST_POWER_W))
    return undefined;

  const [from, to] = [timesThousand(opening), closing ? timesThousand(closing) : last];
  const follows = (one: Measurement, next: Measurement): boolean => {
    // A register in whole kWh is off by less than one.
    const riseWh = fromMillionths(next.millionths - one.millionths);
    return riseWh > -1000 && riseWh < deliverableWh(ratedPowerW, next.atMs - one.atMs) + 1000;
  };
  if (!follows(from, first) || !follows(first, last) || !follows(last, to)) return undefined;

  // What an opening register in whole kWh has cut off was not this driver's energy.
  const isRounded = from.millionths > 0n && from.millionths % MICRO_WH_PER_KWH === 0n;
  const highest = from.millionths + (isRounded ? MICRO_WH_PER_KWH : 0n);
  const scaled = {
    ...series,
    opening: { ...from, millionths: highest < first.millionths ? highest : first.millionths },
    closing: closing && { ...to, millionths: to.millionths > last.millionths ? to.millionths : last.millionths },
  };
  const sampledKwh = fromMillionths(last.millionths) / 1000;
  const end = fromMillionths((closing ?? opening).millionths);
  const detail = `The samples reach ${sampledKwh} kWh, and the ${closing ? "stop" : "start"} says ${end}, which should be in Wh.`;
  return { series: scaled, doubt: { code: "unclearUnit", detail } };
}

function timesThousand(end: Measurement): Measurement {
  return { ...end, millionths: end.millionths * 1000n };
}
