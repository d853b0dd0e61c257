import { PORT_TYPES } from "../sessions/card.ts";

/** Those for AC, and then those for DC. Chargers do not report theirs, so the owner enters them. */
export const PLUG_TYPES = ["Type 2", "Type 1", "Household", ...PORT_TYPES] as const;

export interface Plug {
  connectorId: number;
  type: (typeof PLUG_TYPES)[number];
}
