import { BaseError, type DecodeErrorResultReturnType, decodeErrorResult, type Hex, isHex } from "viem";
import { formatAmount } from "../domain/pricing/amount.ts";
import { chargeCoinAbi } from "./abi.generated.ts";
import { chargeDeskAbi } from "./desk/abi.generated.ts";
import { explainRefusal, type ItemRefusal, refusalOf } from "./refusals.ts";
import { timelockAbi } from "./timelock.generated.ts";

export interface Revert {
  /** The contract's error, or the refusal that it carries. */
  name: ItemRefusal | string;
  /** For a user, as part of a sentence. */
  explanation: string;
}

const ALL_ABIS = [...chargeCoinAbi, ...chargeDeskAbi, ...timelockAbi] as const;

/** Circle's stablecoin refuses with a text. */
const STABLECOIN_TEXTS: [RegExp, Revert][] = [
  [/^Pausable: paused/, { name: "StablecoinPaused", explanation: "the stablecoin's issuer has paused it" }],
  [
    /^Blacklistable: account/,
    { name: "StablecoinBlocked", explanation: "the stablecoin's issuer has blocked this wallet or the desk" },
  ],
  [/authorization is used/, { name: "NonceUsed", explanation: "this payment has been made or cancelled already" }],
  [/authorization is expired/, { name: "DeadlinePassed", explanation: "the signature is too old" }],
  [/^(FiatTokenV2: invalid sig|ECRecover)/, { name: "BadSignature", explanation: "the signature is not the wallet's" }],
  [/amount exceeds balance/, { name: "InsufficientFunds", explanation: "the wallet has too little of the stablecoin" }],
];

/** Why the contract refused, if that is what this error from viem says. Undefined for any other failure. */
export function readRevert(error: unknown): Revert | undefined {
  const data = revertData(error);
  if (!data) return undefined;
  try {
    const decoded = decodeErrorResult({ abi: ALL_ABIS, data });
    if ((decoded.errorName as string) === "Error") return explainText(String(decoded.args?.[0]));
    if (decoded.errorName === "RequestRefused") return refused(decoded.args[0]);
    if (decoded.errorName === "SettlementRefused") return refused(decoded.args[1]);
    return { name: decoded.errorName, explanation: explainError(decoded) };
  } catch {
    return { name: "Unknown", explanation: `the contract reverted with ${data.slice(0, 10)}` };
  }
}

function explainText(text: string): Revert {
  const known = STABLECOIN_TEXTS.find(([pattern]) => pattern.test(text));
  return known?.[1] ?? { name: "Error", explanation: `Error(${text.slice(0, 200)})` };
}

function refused(code: number): Revert {
  const name = refusalOf(code);
  return { name, explanation: explainRefusal(name) };
}

/** Nodes put it in `data` or in `data.data`, and viem's contract errors in `raw`. */
function revertData(error: unknown): Hex | undefined {
  let cause: unknown = error instanceof BaseError ? error : undefined;
  while (typeof cause === "object" && cause !== null) {
    const { raw, data, cause: next } = cause as { raw?: unknown; data?: unknown; cause?: unknown };
    const nested = typeof data === "object" && data !== null && "data" in data ? data.data : undefined;
    const found = [raw, data, nested].find((value): value is Hex => isHex(value) && value.length >= 10);
    if (found) return found;
    cause = next;
  }
  return undefined;
}

type ContractError = DecodeErrorResultReturnType<typeof ALL_ABIS>;

const EXPLANATIONS: { [Each in ContractError as Each["errorName"]]?: (args: Each["args"]) => string } = {
  EnforcedPause: () => "the contract is paused",
  ExpectedPause: () => "the contract is not paused",
  RenounceWhilePaused: () => "the contract is paused, and with no owner it would stay so for ever",
  OwnableUnauthorizedAccount: ([account]) =>
    `${account} is not the contract's owner or, to accept it, the one it was offered to`,
  NotRegistrar: ([account]) => `${account} is not the registrar`,
  NotOracle: ([account]) => `${account} is not the oracle`,
  RoleAlreadyHeld: ([account]) =>
    `${account} already is the owner, the registrar or the oracle, and these must be three addresses`,
  RewardRateTooHigh: ([bps, maxBps]) => `a reward of ${bps / 100}% is above the limit of ${maxBps / 100}%`,
  DailyRewardBudgetTooHigh: ([budget, max]) =>
    `a daily budget of ${formatAmount(budget)} CHG is above the limit of ${formatAmount(max)} CHG`,
  InsufficientFunds: ([account, amount]) => `${account} holds less than ${formatAmount(amount)} CHG`,
  ERC20InsufficientBalance: ([account, balance, needed]) =>
    `${account} holds ${formatAmount(balance)} CHG, and needs ${formatAmount(needed)}`,
  PlainTransferToEscrow: () => "the contract takes no plain transfer, which would be lost",
  CannotRescueChargeCoin: () => "the CHG in the contract is owed to others, and cannot be rescued",
  SafeERC20FailedOperation: ([token]) => `the token ${token} refused the transfer`,
  StationAlreadyAdmitted: () => "a station with this id is already admitted",
  UnknownStation: () => "no station with this id is admitted",
  InvalidStationOwner: ([account]) => `${account} cannot own a station`,
  NotStationOwner: ([, account]) => `${account} is not the station's owner`,
  NotPendingStationOwner: ([, account]) => `the station has not been offered to ${account}`,
  ZeroRatedPower: () => "the rated power is zero",
  UnknownTariff: ([id]) => `there is no tariff ${id}`,
  AmountTooSmall: () => "the amount is too small to give anything back",
  InvalidPermit: () => "the permit is not the wallet's, is too old, or has been cashed out already",
  DeskNotOpen: () => "the desk is not open",
  BackingTooHigh: () => "more CHG is outside the desk than the plan backs. Run this again",
  WrongAmountReceived: () => "the stablecoin keeps a fee on transfers, so a desk cannot use it",
  NotDeskOperator: ([account]) => `${account} is not the desk's operator`,
  AccessControlUnauthorizedAccount: ([account]) => `${account} does not hold the timelock's role for this`,
  TimelockUnexpectedOperationState: ([id]) => `operation ${id} is not at the right stage for this`,
  TimelockUnexecutedPredecessor: ([id]) => `operation ${id} must be executed first`,
  FailedCall: () => "the timelock's call failed, and gave no reason",
};

/** Explains a contract error to a user, as part of a sentence. An unexpected error keeps its name and arguments. */
function explainError({ errorName, args }: ContractError): string {
  return EXPLANATIONS[errorName]?.(args as never) ?? `${errorName}(${args?.join(", ") ?? ""})`;
}
