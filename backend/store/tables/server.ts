export interface ServerTables {
  meta: { name: string; value: string };
  /** By these marks a process learns whether a commit whose reply was lost took effect. PostgreSQL only. */
  writers: { id: string; lastCommit: number };
  /** Which node holds each charger. PostgreSQL only. */
  sockets: {
    stationId: string;
    nodeId: string | null;
    /** Rises with each change of any row. */
    version: number;
    /** The version at which the station was last told to log in again. */
    evictedVersion: number | null;
  };
  /** `value` is JSON. */
  flagOverrides: { level: "network" | "user" | "station"; target: string; key: string; value: string; setAtMs: number };
}
