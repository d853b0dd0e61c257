/** Business time, in Unix milliseconds. Injected everywhere, so that the demo can move it with the chain's. */
export interface Clock {
  nowMs(): number;
  /** Counts the time that has passed, however `nowMs` is set. Only a clock that can skip time needs its own. */
  monotonicMs?(): number;
}
