export const DRIVER_PUSH_KINDS = ["chargeEnded", "idleFees", "planLate"] as const;
export const OWNER_PUSH_KINDS = ["chargerOffline", "chargerFaulted", "sessionHeld", "admission"] as const;
export const PUSH_KINDS = [...DRIVER_PUSH_KINDS, ...OWNER_PUSH_KINDS] as const;

export type PushKind = (typeof PUSH_KINDS)[number];

/** What a browser is sent. It shows the texts as they are. */
export interface PushMessage {
  title: string;
  body: string;
  /** The page of the portal that a click opens. */
  path: string;
  /** A later message with the same tag replaces this one. */
  tag: string;
}
