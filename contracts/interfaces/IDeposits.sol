// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Usage} from "./ITariffs.sol";

/// @notice Adds `amount`, which may be zero, and sets the caps. While a deposit is held, a top-up cannot lower a cap.
struct TopUp {
    address driver;
    uint80 amount;
    uint80 sessionCap;
    uint80 dailyCap;
    uint32 deadline;
    uint64 nonce;
}

/// @notice Takes out `amount` (or all that is left, if that is less), which may be zero, and sets the caps.
struct Withdrawal {
    address driver;
    uint80 amount;
    uint80 sessionCap;
    uint80 dailyCap;
    uint32 deadline;
    uint64 nonce;
}

/// @notice A withdrawal under notice. There is none when `readyAt` is zero.
struct PendingWithdrawal {
    uint80 amount;
    uint80 sessionCap;
    uint80 dailyCap;
    uint32 readyAt;
}

struct Deposit {
    uint80 balance;
    uint80 sessionCap;
    uint80 dailyCap;
    uint80 spentToday;
    PendingWithdrawal pending;
}

/// @notice The oracle's word on a deposit session. `number` is the oracle's to choose, and works once, for any driver.
/// Consecutive numbers share storage.
struct DepositReport {
    address driver;
    uint64 number;
    bytes32 stationId;
    uint32 startedAt;
    Usage usage;
    bytes32 evidenceHash;
}

/// @title Deposits, for sessions that start with no transaction
/// @dev Safety: one session takes at most the session cap, and all those settled in one UTC day the daily cap.
/// A session must be settled within 72 hours of its start. The notice period is as long, so neither a withdrawal nor
/// a lower cap escapes a session that had begun before the notice. A notice never lapses: the oracle must count a
/// pending withdrawal as gone, and its caps as in force, when it lets a later session start.
/// Liveness: after the notice anyone can complete a withdrawal, paused or not, whatever any role does.
interface IDeposits {
    event DepositToppedUp(address indexed driver, uint80 amount, uint80 sessionCap, uint80 dailyCap);
    event WithdrawalRequested(address indexed driver, PendingWithdrawal pending);
    event DepositWithdrawn(address indexed driver, uint80 amount, uint80 sessionCap, uint80 dailyCap);

    error CapLoweredWithoutNotice(uint80 sessionCap, uint80 dailyCap);
    error NoPendingWithdrawal(address driver);
    error NoticeNotOver(address driver, uint32 readyAt);

    /// @notice Moves tokens into the driver's deposit, with no `approve`. The driver may pass an empty signature.
    function topUpDeposit(TopUp calldata topUp, bytes calldata signature) external;

    /// @notice Gives notice of a withdrawal, in place of any earlier one. The driver may pass an empty signature.
    /// The oracle agrees by being the caller, and the withdrawal then completes at once.
    function requestWithdrawal(Withdrawal calldata withdrawal, bytes calldata signature) external;

    /// @notice Pays the driver. Anyone may call it after the notice, and the oracle sooner.
    function completeWithdrawal(address driver) external;

    /// @notice Settles each session at the tariff in force when it began, taking what the deposit and its caps allow.
    /// One that is refused emits `SettlementSkipped`. Oracle only.
    function settleDepositBatch(DepositReport[] calldata reports) external;

    /// @notice A driver's deposit, or all zeros.
    function getDeposit(address driver) external view returns (Deposit memory);
}
