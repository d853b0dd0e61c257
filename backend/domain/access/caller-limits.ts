/** The API's limits for one caller. */
export interface Limits {
  requestsPerSecond: number;
  burst: number;
  /** One IP address gets this many times each limit, as many people can share one. */
  callersPerAddress: number;
  /** Event streams that are open at once, on one node. */
  streams: number;
  /** Files that are being downloaded at once, on one node. */
  exports: number;
}

export const DEFAULT_LIMITS: Limits = {
  requestsPerSecond: 10,
  burst: 15,
  callersPerAddress: 20,
  streams: 10,
  exports: 2,
};

/** With a random value of their own in this header, anonymous callers at one IP address count as different callers. */
export const CLIENT_ID_HEADER = "chargecoin-client-id";
