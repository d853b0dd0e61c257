/** Gas, by the figure's name. */
export type Figures = Record<string, number>;

export const TARGETS: Figures = {
  prepaidSingle: 160_000,
  prepaidBatched: 85_000,
  depositBatched: 30_000,
  deskBuy: 125_000,
  deskCashOut: 105_000,
};

const TOLERANCE_PERCENT = 1;

export function missedTargets(figures: Figures): string[] {
  return Object.entries(TARGETS).flatMap(([name, target]) => {
    const gas = figures[name];
    if (gas === undefined) return [`${name} has a target but was not measured`];
    return gas > target ? [`${name} takes ${gas} gas, over its target of ${target}`] : [];
  });
}

export function regressions(figures: Figures, baseline: Figures): string[] {
  return Object.keys({ ...baseline, ...figures }).flatMap((name) => {
    const [gas, before] = [figures[name], baseline[name]];
    if (gas === undefined) return [`${name} is in the baseline but was not measured`];
    if (before === undefined) return [`${name} is not in the baseline: run with --update`];
    const regressed = gas * 100 > before * (100 + TOLERANCE_PERCENT);
    return regressed
      ? [`${name} takes ${gas} gas, more than ${TOLERANCE_PERCENT}% over its baseline of ${before}`]
      : [];
  });
}
