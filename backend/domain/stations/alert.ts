/** `charger`: an error or a monitor that it reports. `security`: a security event. `server`: something that we noticed. */
export const ALERT_SOURCES = ["charger", "security", "server"] as const;

/** Something that is wrong at a station, or was. */
export interface Alert {
  id: number;
  stationId: string;
  /** 0 for the whole station. */
  connectorId: number;
  source: (typeof ALERT_SOURCES)[number];
  /** The part that it is about. A report that this part is well clears it. */
  subject: string;
  code: string;
  summary: string;
  /** The charger's own words, or what we have done about it. */
  detail: string | null;
  /** How often it was reported while it was open. */
  count: number;
  raisedAtMs: number;
  lastReportedAtMs: number;
  clearedAtMs: number | null;
}

/** The present state of one part of a station. */
export interface Condition extends Pick<Alert, "connectorId" | "source" | "subject"> {
  /** Absent if the part is well. */
  fault?: Pick<Alert, "code" | "summary"> & {
    detail?: string;
    /** It is only for the record, and needs nobody's attention. */
    isOver?: boolean;
  };
}
