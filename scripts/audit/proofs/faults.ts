/** A proof that cannot fail proves nothing. So each must refute a copy of the contracts that has a fault. */
import { chargeCoinAbi } from "../../../backend/contract/abi.generated.ts";
import type { Edit } from "./builds.ts";
import { writingFunctions } from "./catalogue.ts";
import { prepend, replace } from "./edits.ts";

export interface Fault {
  name: string;
  edit: Edit;
  /** Each of `proofs` must find a counterexample to this one claim. */
  claim: string;
  proofs: string[];
  /** Whether `npm run audit` plants it too. */
  isQuick?: true;
}

const COIN_FUNCTIONS = writingFunctions(chargeCoinAbi);
const POOL_SLOT = 9;
const ADD_TO_POOL = `assembly { sstore(${POOL_SLOT}, add(sload(${POOL_SLOT}), 1)) }`;
const DEPOSITS = "escrow/Deposits.sol";
const EARNINGS = "escrow/Earnings.sol";
const PREPAYMENTS = "escrow/Prepayments.sol";

export const FAULTS: Fault[] = [
  {
    name: "every-function-inflates-the-pool",
    edit: prepend(COIN_FUNCTIONS, ADD_TO_POOL),
    claim: "solvent",
    proofs: COIN_FUNCTIONS,
  },
  {
    name: "rewards-leave-the-pool-as-it-was",
    edit: replace(EARNINGS, "(balance - drawn).toUint96()", "balance.toUint96()"),
    claim: "solvent",
    proofs: ["stopCharging"],
  },
  {
    name: "chg-can-be-rescued",
    edit: replace("ChargeCoin.sol", "address(token) != address(this)", "true"),
    claim: "solvent",
    proofs: ["rescueERC20"],
    isQuick: true,
  },
  {
    name: "the-escrow-takes-plain-transfers",
    edit: replace("ChargeCoin.sol", "to != address(this)", "true"),
    claim: "solvent",
    proofs: ["transfer", "transferFrom"],
  },
  {
    name: "payouts-are-minted",
    edit: replace("ChargeCoin.sol", "_update(address(this), to, amount)", "_update(address(0), to, amount)"),
    claim: "supply",
    proofs: ["claim", "reclaim", "completeWithdrawal"],
  },
  {
    name: "the-first-supply-is-too-large",
    edit: replace("ChargeCoin.sol", "1_000_000_000", "1_000_000_001"),
    claim: "supply",
    proofs: ["constructor"],
  },
  {
    name: "the-relayer-pays-a-top-up",
    edit: replace(DEPOSITS, "_tryTakeTokens(driver,", "_tryTakeTokens(msg.sender,"),
    claim: "others",
    proofs: ["topUpDeposit"],
  },
  {
    name: "a-start-takes-more-for-the-pool",
    edit: replace(
      PREPAYMENTS,
      "prepayment)) return Refusal.InsufficientFunds;",
      `prepayment + 1)) return Refusal.InsufficientFunds; ${ADD_TO_POOL}`,
    ),
    claim: "limit",
    proofs: ["startCharging"],
  },
  {
    name: "a-start-leaves-its-nonce-unused",
    edit: replace(PREPAYMENTS, "_useNonce(driver, order.nonce);", ""),
    claim: "rules",
    proofs: ["startCharging"],
  },
  {
    name: "a-start-takes-more-than-was-signed",
    edit: replace(PREPAYMENTS, "(order.driver, order.prepayment,", "(order.driver, order.prepayment + 1,"),
    claim: "limit",
    proofs: ["startCharging"],
  },
  {
    name: "a-bill-exceeds-the-prepayment",
    edit: replace(PREPAYMENTS, "limit: prepayment,", "limit: prepayment + 1,"),
    claim: "limit",
    proofs: ["stopCharging", "stopChargingBatch"],
  },
  {
    name: "the-session-cap-is-ignored",
    edit: replace(DEPOSITS, "Math.min(sessionCap,", "Math.min(deposit,"),
    claim: "limit",
    proofs: ["settleDepositBatch"],
  },
  {
    name: "the-daily-cap-forgets-the-day",
    edit: replace(DEPOSITS, "Math.saturatingSub(dailyCap, spentToday)", "dailyCap"),
    claim: "limit",
    proofs: ["settleDepositBatch"],
  },
  {
    name: "a-settled-session-stays-open",
    edit: replace(PREPAYMENTS, "delete _sessions[report.sessionId];", ""),
    claim: "endsOnce",
    proofs: ["stopCharging", "stopChargingBatch"],
  },
  {
    name: "a-reclaimed-session-stays-open",
    edit: replace(PREPAYMENTS, "delete _sessions[sessionId];", ""),
    claim: "endsOnce",
    proofs: ["reclaim"],
  },
  {
    name: "a-deposit-number-works-twice",
    edit: replace(DEPOSITS, "_settledNumbers.set(number);", ""),
    claim: "endsOnce",
    proofs: ["settleDepositBatch"],
  },
  {
    name: "cancelling-frees-a-used-nonce",
    edit: replace("escrow/SignedRequests.sol", "|= 1 <<", "^= 1 <<"),
    claim: "endsOnce",
    proofs: ["cancelNonce"],
  },
  {
    name: "a-pause-blocks-the-ways-out",
    edit: prepend(["reclaim", "requestWithdrawal", "completeWithdrawal", "claim"], "_requireNotPaused();"),
    claim: "succeeds",
    proofs: ["reclaim_succeeds", "requestWithdrawal_succeeds", "completeWithdrawal_succeeds", "claim_succeeds"],
  },
  {
    name: "payouts-go-to-the-caller",
    edit: replace("ChargeCoin.sol", "_update(address(this), to, amount)", "_update(address(this), msg.sender, amount)"),
    claim: "pays",
    proofs: ["reclaim_succeeds", "completeWithdrawal_succeeds", "claim_succeeds"],
  },
  {
    name: "the-notice-is-twice-as-long",
    edit: replace(DEPOSITS, "NOTICE_PERIOD = 72 hours", "NOTICE_PERIOD = 144 hours"),
    claim: "pays",
    proofs: ["requestWithdrawal_succeeds"],
  },
  {
    name: "anyone-signs-for-the-desk",
    edit: replace("libraries/Signatures.sol", "length == 0) return false", "length == 0) return true"),
    claim: "backed",
    proofs: ["startCharging", "topUpDeposit"],
  },
  {
    name: "the-desk-starts-open",
    edit: replace("ChargeDesk.sol", "bool private _isOpen;", "bool private _isOpen = true;"),
    claim: "backed",
    proofs: ["deskConstructor"],
  },
  {
    name: "a-new-desk-approves-its-operator",
    edit: replace("ChargeDesk.sol", "OPERATOR = operator;", "OPERATOR = operator; stablecoin.approve(operator, 1);"),
    claim: "backed",
    proofs: ["deskConstructor"],
  },
  {
    name: "the-backing-rounds-down",
    edit: replace("ChargeDesk.sol", "* PRICE, CHG)", "* PRICE / CHG, 1)"),
    claim: "backed",
    proofs: ["open"],
  },
  {
    name: "a-purchase-rounds-up",
    edit: replace("ChargeDesk.sol", "(paidStablecoin * CHG) / PRICE", "Math.ceilDiv(paidStablecoin * CHG, PRICE)"),
    claim: "backed",
    proofs: ["buy", "buyWithAuthorization"],
  },
  {
    name: "a-cash-out-rounds-up",
    edit: replace("ChargeDesk.sol", "safeTransfer(wallet, paidStablecoin)", "safeTransfer(wallet, paidStablecoin + 1)"),
    claim: "backed",
    proofs: ["cashOut", "cashOutWithPermit"],
  },
  {
    name: "the-fees-reach-into-the-backing",
    edit: replace(
      "ChargeDesk.sol",
      "_heldStablecoin() - requiredBacking()",
      "_heldStablecoin() + 1 - requiredBacking()",
    ),
    claim: "backed",
    proofs: ["collectFees"],
  },
  {
    name: "two-fields-change-places",
    edit: replace(EARNINGS, "uint80 rewards;\n        uint80 deposit;", "uint80 deposit;\n        uint80 rewards;"),
    claim: "layout",
    proofs: ["storageLayout"],
  },
];
