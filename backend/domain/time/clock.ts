/** Business time, in Unix milliseconds. Injected everywhere, so that the demo can move it with the chain's. */
export interface Clock {
  nowMs(): number;
}
