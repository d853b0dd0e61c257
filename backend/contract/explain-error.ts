import type { DecodeErrorResultReturnType } from "viem";
import { formatAmount } from "../domain/pricing/amount.ts";
import type { chargeCoinAbi } from "./abi.generated.ts";
import type { timelockAbi } from "./timelock.generated.ts";

export type ContractError = DecodeErrorResultReturnType<[...typeof chargeCoinAbi, ...typeof timelockAbi]>;

/** Explains a contract error to a user, as part of a sentence. An unexpected error keeps its name and arguments. */
export function explainError(error: ContractError): string {
  const { errorName, args } = error;
  switch (errorName) {
    case "EnforcedPause":
      return "the contract is paused";
    case "ExpectedPause":
      return "the contract is not paused";
    case "RenounceWhilePaused":
      return "the contract is paused, and with no owner it would stay so for ever";
    case "OwnableUnauthorizedAccount":
      return `${args[0]} is not the contract's owner or, to accept it, the one it was offered to`;
    case "NotRegistrar":
      return `${args[0]} is not the registrar`;
    case "NotOracle":
      return `${args[0]} is not the oracle`;
    case "RoleAlreadyHeld":
      return `${args[0]} already is the owner, the registrar or the oracle, and these must be three addresses`;
    case "RewardRateTooHigh":
      return `a reward of ${args[0] / 100}% is above the limit of ${args[1] / 100}%`;
    case "DailyRewardBudgetTooHigh":
      return `a daily budget of ${formatAmount(args[0])} CHG is above the limit of ${formatAmount(args[1])} CHG`;
    case "InsufficientFunds":
      return `${args[0]} holds less than ${formatAmount(args[1])} CHG`;
    case "CannotRescueChargeCoin":
      return "the CHG in the contract is owed to others, and cannot be rescued";
    case "SafeERC20FailedOperation":
      return `the token ${args[0]} refused the transfer`;
    case "StationAlreadyAdmitted":
      return "a station with this id is already admitted";
    case "UnknownStation":
      return "no station with this id is admitted";
    case "InvalidStationOwner":
      return `${args[0]} cannot own a station`;
    case "NotStationOwner":
      return `${args[1]} is not the station's owner`;
    case "NotPendingStationOwner":
      return `the station has not been offered to ${args[1]}`;
    case "ZeroRatedPower":
      return "the rated power is zero";
    case "UnknownTariff":
      return `there is no tariff ${args[0]}`;
    case "AccessControlUnauthorizedAccount":
      return `${args[0]} does not hold the timelock's role for this`;
    case "TimelockUnexpectedOperationState":
      return `operation ${args[0]} is not at the right stage for this`;
    case "TimelockUnexecutedPredecessor":
      return `operation ${args[0]} must be executed first`;
    case "FailedCall":
      return "the timelock's call failed, and gave no reason";
    default:
      return `${errorName}(${args?.join(", ") ?? ""})`;
  }
}
