/** Times here are real ones, never the business clock's. */
export const DEFAULT_LIMITS = {
  /** A larger frame closes its socket. */
  maxFrameBytes: 1024 * 1024,
  /** A frame with deeper JSON is refused unparsed. */
  maxFrameDepth: 32,
  /** Beyond this rate, after a burst of one second's worth, a socket is read more slowly. */
  framesPerSecond: 500,
  /** A socket is not read while this many of its frames wait to be handled. */
  maxWaitingFrames: 8,
  /** A charger that leaves more than this unread is dropped. */
  maxUnsentBytes: 1024 * 1024,
  maxQueuedCalls: 32,
  /** How long a call may wait for its turn, and then for its answer. */
  callTimeoutMs: 30_000,
  /** How long a routine call may stay unanswered while a start or stop waits behind it. */
  yieldAfterMs: 2_000,
  /** For all the messages of one report together. */
  maxReportBytes: 2 * 1024 * 1024,
  heartbeatSeconds: 120,
  /** How soon a charger whose boot is pending sends it again. */
  bootAgainSeconds: 60,
  /** A charger that we know is taken to be running, and to need no boot, if its new socket is silent for this long. */
  readyAfterMs: 1_000,
  /** Any other socket that has made no call by then is asked for a heartbeat. */
  triggerHeartbeatAfterMs: 30_000,
  pingAfterMs: 60_000,
  deadAfterMs: 300_000,
  /** Per station and address, within `failedLoginWindowMs`. */
  maxFailedLogins: 10,
  failedLoginWindowMs: 60_000,
  /** Per station. */
  maxWaitingLogins: 8,
  /** The period of the one timer that enforces every time above. */
  sweepIntervalMs: 250,
};

export type ConnectionLimits = typeof DEFAULT_LIMITS;
