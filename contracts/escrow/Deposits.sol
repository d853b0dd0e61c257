// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {BitMaps} from "@openzeppelin/contracts/utils/structs/BitMaps.sol";
import {Deposit, DepositReport, IDeposits, PendingWithdrawal, TopUp, Withdrawal} from "../interfaces/IDeposits.sol";
import {Refusal} from "../interfaces/ISignedRequests.sol";
import {Usage} from "../interfaces/ITariffs.sol";
import {Calendar} from "../libraries/Calendar.sol";
import {Plausibility} from "../libraries/Plausibility.sol";
import {SessionIds} from "../libraries/SessionIds.sol";
import {Settlement} from "./Settlement.sol";
import {SignedRequests} from "./SignedRequests.sol";

abstract contract Deposits is IDeposits, Settlement, SignedRequests {
    using BitMaps for BitMaps.BitMap;
    using SafeCast for uint256;

    struct Caps {
        uint80 sessionCap;
        uint80 dailyCap;
    }

    bytes32 private constant TOP_UP_TYPEHASH = keccak256(
        "TopUp(address driver,uint80 amount,uint80 sessionCap,uint80 dailyCap,uint32 deadline,uint64 nonce)"
    );
    bytes32 private constant WITHDRAWAL_TYPEHASH = keccak256(
        "Withdrawal(address driver,uint80 amount,uint80 sessionCap,uint80 dailyCap,uint32 deadline,uint64 nonce)"
    );
    /// @dev Both the notice of a withdrawal and the life of a session.
    uint32 private constant NOTICE_PERIOD = 72 hours;

    mapping(address driver => Caps) private _caps;
    mapping(address driver => PendingWithdrawal) private _pending;
    BitMaps.BitMap private _settledNumbers;

    /// @inheritdoc IDeposits
    function topUpDeposit(TopUp calldata topUp, bytes calldata signature) external whenNotPaused {
        address driver = topUp.driver;
        _useRequest(driver, topUp.deadline, topUp.nonce, keccak256(abi.encode(TOP_UP_TYPEHASH, topUp)), signature);
        DriverAccount storage account = _driverAccount(driver);
        Caps storage caps = _caps[driver];
        require(
            account.deposit == 0 || (topUp.sessionCap >= caps.sessionCap && topUp.dailyCap >= caps.dailyCap),
            CapLoweredWithoutNotice(caps.sessionCap, caps.dailyCap)
        );

        account.deposit = (uint256(account.deposit) + topUp.amount).toUint80();
        _caps[driver] = Caps(topUp.sessionCap, topUp.dailyCap);

        emit DepositToppedUp(driver, topUp.amount, topUp.sessionCap, topUp.dailyCap);

        require(_tryTakeTokens(driver, topUp.amount), InsufficientFunds(driver, topUp.amount));
    }

    /// @inheritdoc IDeposits
    function requestWithdrawal(Withdrawal calldata withdrawal, bytes calldata signature) external {
        address driver = withdrawal.driver;
        bytes32 structHash = keccak256(abi.encode(WITHDRAWAL_TYPEHASH, withdrawal));
        _useRequest(driver, withdrawal.deadline, withdrawal.nonce, structHash, signature);

        PendingWithdrawal memory pending = PendingWithdrawal({
            amount: withdrawal.amount,
            sessionCap: withdrawal.sessionCap,
            dailyCap: withdrawal.dailyCap,
            readyAt: Calendar.nowSeconds() + NOTICE_PERIOD
        });
        if (msg.sender == oracle()) return _withdraw(driver, pending);

        _pending[driver] = pending;
        emit WithdrawalRequested(driver, pending);
    }

    /// @inheritdoc IDeposits
    function completeWithdrawal(address driver) external {
        PendingWithdrawal memory pending = _pending[driver];
        require(pending.readyAt != 0, NoPendingWithdrawal(driver));
        require(block.timestamp >= pending.readyAt || msg.sender == oracle(), NoticeNotOver(driver, pending.readyAt));

        _withdraw(driver, pending);
    }

    /// @inheritdoc IDeposits
    function settleDepositBatch(DepositReport[] calldata reports) external onlyOracle {
        for (uint256 i = 0; i < reports.length; ++i) {
            DepositReport calldata report = reports[i];
            bytes32 sessionId = SessionIds.deposit(report.driver, report.number);
            Refusal refusal = _settleDeposit(sessionId, report);
            if (refusal != Refusal.None) emit SettlementSkipped(sessionId, refusal);
        }
    }

    /// @inheritdoc IDeposits
    function getDeposit(address driver) external view returns (Deposit memory) {
        DriverAccount storage account = _driverAccount(driver);
        Caps storage caps = _caps[driver];
        return Deposit(account.deposit, caps.sessionCap, caps.dailyCap, _spentToday(account), _pending[driver]);
    }

    function _useRequest(
        address driver,
        uint32 deadline,
        uint64 nonce,
        bytes32 structHash,
        bytes calldata signature
    ) private {
        Refusal refusal = _checkRequest(driver, deadline, nonce, structHash, signature);
        require(refusal == Refusal.None, RequestRefused(refusal));
        _useNonce(driver, nonce);
    }

    function _withdraw(address driver, PendingWithdrawal memory withdrawal) private {
        DriverAccount storage account = _driverAccount(driver);
        uint80 amount = Math.min(withdrawal.amount, account.deposit).toUint80();

        account.deposit -= amount;
        _caps[driver] = Caps(withdrawal.sessionCap, withdrawal.dailyCap);
        delete _pending[driver];

        emit DepositWithdrawn(driver, amount, withdrawal.sessionCap, withdrawal.dailyCap);

        _sendTokens(driver, amount);
    }

    function _settleDeposit(bytes32 sessionId, DepositReport calldata report) private returns (Refusal) {
        uint256 number = report.number;
        uint256 startedAt = report.startedAt;
        if (_settledNumbers.get(number)) return Refusal.SessionNotOpen;
        if (startedAt > block.timestamp) return Refusal.StartInFuture;
        uint256 elapsedSeconds = block.timestamp - startedAt;
        if (elapsedSeconds >= NOTICE_PERIOD) return Refusal.SessionExpired;
        (address stationOwner, uint24 ratedPowerW, uint32 tariffId) = _termsAt(report.stationId, startedAt);
        if (tariffId == 0) return Refusal.StationUnavailable;
        Refusal refusal = Plausibility.check(report.usage, elapsedSeconds, ratedPowerW);
        if (refusal != Refusal.None) return refusal;

        _settledNumbers.set(number);
        Accepted memory accepted = Accepted({
            sessionId: sessionId,
            stationId: report.stationId,
            stationOwner: stationOwner,
            tariffId: tariffId,
            startedAt: startedAt,
            limit: 0,
            refundsRest: false,
            evidenceHash: report.evidenceHash
        });
        _payFromDeposit(accepted, report.usage);
        return Refusal.None;
    }

    /// @dev Sets the session's limit to what the deposit and its caps allow, and bills it.
    function _payFromDeposit(Accepted memory session, Usage calldata usage) private {
        address driver = SessionIds.driverOf(session.sessionId);
        DriverAccount storage account = _driverAccount(driver);
        Caps storage caps = _caps[driver];
        (uint256 sessionCap, uint256 dailyCap) = (caps.sessionCap, caps.dailyCap);
        uint256 deposit = account.deposit;
        uint256 spentToday = _spentToday(account);

        session.limit = Math.min(deposit, Math.min(sessionCap, Math.saturatingSub(dailyCap, spentToday)));
        uint256 cost = _bill(session, usage).cost;

        // The cost is within the limit: the deposit covers it, and the day's sum stays within the daily cap.
        unchecked {
            (account.deposit, account.spentOnDay, account.day) = (
                (deposit - cost).toUint80(),
                (spentToday + cost).toUint80(),
                Calendar.today()
            );
        }
    }

    function _spentToday(DriverAccount storage account) private view returns (uint80) {
        return Calendar.ifToday(account.day, account.spentOnDay);
    }
}
