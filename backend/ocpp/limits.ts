/** Times here are real ones, never the business clock's. */
export interface ConnectionLimits {
  /** A larger frame closes its socket. */
  maxFrameBytes: number;
  /** A frame with deeper JSON is refused unparsed. */
  maxFrameDepth: number;
  /** Beyond this rate, after a burst of one second's worth, a socket is read more slowly. */
  framesPerSecond: number;
  /** A socket is not read while this many of its frames wait to be handled. */
  maxWaitingFrames: number;
  /** A charger that leaves more than this unread is dropped. */
  maxUnsentBytes: number;
  maxQueuedCalls: number;
  /** How long a call may wait for its turn, and then for its answer. */
  callTimeoutMs: number;
  /** How long a routine call may stay unanswered while a start or stop waits behind it. */
  yieldAfterMs: number;
  /** For all the messages of one report together. */
  maxReportBytes: number;
  heartbeatSeconds: number;
  /** A new socket that has made no call by then is asked for a heartbeat. */
  triggerHeartbeatAfterMs: number;
  pingAfterMs: number;
  deadAfterMs: number;
  /** Per station and address, within `failedLoginWindowMs`. */
  maxFailedLogins: number;
  failedLoginWindowMs: number;
  /** Per station. */
  maxWaitingLogins: number;
  /** The period of the one timer that enforces every time above. */
  sweepIntervalMs: number;
}

export const DEFAULT_LIMITS: ConnectionLimits = {
  maxFrameBytes: 1024 * 1024,
  maxFrameDepth: 32,
  framesPerSecond: 500,
  maxWaitingFrames: 8,
  maxUnsentBytes: 1024 * 1024,
  maxQueuedCalls: 32,
  callTimeoutMs: 30_000,
  yieldAfterMs: 2_000,
  maxReportBytes: 2 * 1024 * 1024,
  heartbeatSeconds: 120,
  triggerHeartbeatAfterMs: 30_000,
  pingAfterMs: 60_000,
  deadAfterMs: 300_000,
  maxFailedLogins: 10,
  failedLoginWindowMs: 60_000,
  maxWaitingLogins: 8,
  sweepIntervalMs: 250,
};
