/** With an owner's address in this header, a member of their staff uses the owner's routes for them. */
export const OWNER_HEADER = "chargecoin-owner";

export const STAFF_ROLES = ["view", "operate"] as const;
export type StaffRole = (typeof STAFF_ROLES)[number];

/** Each standing includes those before it. */
export type Standing = StaffRole | "owner";
const STANDINGS: Standing[] = [...STAFF_ROLES, "owner"];

export function allows(held: Standing, needed: Standing): boolean {
  return STANDINGS.indexOf(held) >= STANDINGS.indexOf(needed);
}

/**
 * Any other command is the owner's alone. Whoever can change a charger's login, server, software or settings can pose
 * as the charger and bill drivers, and a card on its local list would outlast its holder's place on the staff.
 */
const COMMANDS: Record<StaffRole, string[]> = {
  view: ["get-composite-schedule", "get-local-list-version", "list-display-messages"],
  operate: [
    "start",
    "stop",
    "restart",
    "set-availability",
    "unlock",
    "trigger-message",
    "reserve",
    "cancel-reservation",
    "clear-cache",
    "set-power-limit",
    "clear-power-limit",
    "set-charging-profile",
    "clear-charging-profiles",
    "list-charging-profiles",
    "set-display-message",
    "clear-display-message",
    "show-price",
  ],
};

export function standingForCommand(name: string): Standing {
  return STAFF_ROLES.find((role) => COMMANDS[role].includes(name)) ?? "owner";
}
