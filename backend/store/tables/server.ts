export interface ServerTables {
  meta: { name: string; value: string };
  /** A row for each guard that a job has taken, and for each writer's last commit. PostgreSQL only. */
  guards: { name: string; lastCommit: number };
  /** The node that last took over the planning of a site with a power limit. */
  sitePlanners: { siteId: string; nodeId: string };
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
