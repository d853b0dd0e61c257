import type { Doubt } from "../../backend/domain/metering/types.ts";
import { inWords } from "../format/names.ts";

const TITLES: Record<string, string> = {
  jumpBeyondRatedPower: "The meter jumped",
  registerFell: "The meter ran back",
  contradictsPower: "Energy and power disagree",
  unclearUnit: "The meter's unit is unclear",
  unclearTime: "The charging time is unclear",
  calledOff: "It began after it was called off",
  missingRegister: "A reading is missing",
  missingStop: "No stop arrived",
  refusedByChain: "The contract refused the report",
} satisfies Record<Doubt["code"] | "refusedByChain", string>;

export function holdTitle(code: string): string {
  return TITLES[code] ?? inWords(code);
}
