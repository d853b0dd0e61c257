// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {BitMaps} from "@openzeppelin/contracts/utils/structs/BitMaps.sol";
import {Deposit, DepositReport, IDeposits, PendingWithdrawal, TopUp, Withdrawal} from "../interfaces/IDeposits.sol";
import {Refusal} from "../interfaces/ISignedRequests.sol";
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

    function _useRequest(address driver, uint32 deadline, uint64 nonce, bytes32 structHash, bytes calldata signature) private {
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
        uint32 startedAt = report.startedAt;
        if (_settledNumbers.get(report.number)) return Refusal.SessionNotOpen;
        if (startedAt > block.timestamp) return Refusal.StartInFuture;
        if (block.timestamp - startedAt >= NOTICE_PERIOD) return Refusal.SessionExpired;
        uint32 tariffId = _openTariffAt(report.stationId, startedAt);
        if (tariffId == 0) return Refusal.StationUnavailable;
        Terms storage terms = _termsOf(report.stationId);
        Refusal refusal = Plausibility.check(report.usage, block.timestamp - startedAt, terms.ratedPowerW);
        if (refusal != Refusal.None) return refusal;

        _settledNumbers.set(report.number);
        DriverAccount storage account = _driverAccount(report.driver);
        Accepted memory accepted = Accepted({
            sessionId: sessionId,
            stationId: report.stationId,
            stationOwner: terms.owner,
            tariffId: tariffId,
            startedAt: startedAt,
            limit: _spendable(account, _caps[report.driver]),
            refundsRest: false,
            evidenceHash: report.evidenceHash
        });
        _spend(account, _bill(accepted, report.usage).cost);
        return Refusal.None;
    }

    function _spend(DriverAccount storage account, uint256 cost) private {
        // The cost is within `_spendable`: the deposit covers it, and the day's sum stays within the daily cap.
        unchecked {
            (account.deposit, account.spentOnDay, account.day) = (
                (account.deposit - cost).toUint80(),
                (_spentToday(account) + cost).toUint80(),
                Calendar.today()
            );
        }
    }

    function _spendable(DriverAccount storage account, Caps storage caps) private view returns (uint256) {
        uint256 leftToday = Math.saturatingSub(caps.dailyCap, _spentToday(account));
        return Math.min(account.deposit, Math.min(caps.sessionCap, leftToday));
    }

    function _spentToday(DriverAccount storage account) private view returns (uint80) {
        return account.day == block.timestamp / 1 days ? account.spentOnDay : 0;
    }
}
