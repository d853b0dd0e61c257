/** The contract's `ItemRefusal` enum, in its order, each with an explanation for users. */
const EXPLANATIONS = {
  None: "nothing was refused",
  DeadlinePassed: "the signed request reached the chain after its deadline",
  NonceUsed: "the signed request was already used or cancelled",
  BadSignature: "the signature is not the driver's",
  StationUnavailable: "the station is not taking sessions",
  TariffChanged: "the station's tariff has changed since the quote",
  InvalidExpiry: "the expiry must be in the future, and at most 7 days away",
  ZeroPrepayment: "the prepayment is zero",
  InsufficientFunds: "the driver holds too little CHG",
  SessionNotOpen: "the session is not open",
  WrongStation: "the report names another station than the session's",
  SessionExpired: "the session has expired",
  TooMuchTime: "the report holds more time than has passed",
  TooMuchEnergy: "the report holds more energy than the station's rated power allows",
  OffPeakExceedsEnergy: "the report holds more off-peak energy than energy",
  StartInFuture: "the session starts after the chain's present time",
} as const;

export type ItemRefusal = keyof typeof EXPLANATIONS;

export const REFUSALS = Object.keys(EXPLANATIONS) as ItemRefusal[];

export function refusalOf(code: number): ItemRefusal {
  const refusal = REFUSALS[code];
  if (refusal === undefined) throw new RangeError(`the contract has no refusal ${code}`);
  return refusal;
}

export function explainRefusal(refusal: ItemRefusal): string {
  return EXPLANATIONS[refusal];
}
