/** What one caller may ask of the API. */
export interface Limits {
  requestsPerSecond: number;
  burst: number;
  /** How many callers' worth of each limit one address gets, as many people can share one. */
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

/** With a random value of their own in this header, strangers at one address count as different callers. */
export const CLIENT_ID_HEADER = "chargecoin-client-id";
