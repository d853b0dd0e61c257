// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IPrepayments, Order, Report, SignedOrder} from "../interfaces/IPrepayments.sol";
import {Refusal} from "../interfaces/ISignedRequests.sol";
import {Calendar} from "../libraries/Calendar.sol";
import {Plausibility} from "../libraries/Plausibility.sol";
import {SessionIds} from "../libraries/SessionIds.sol";
import {Settlement} from "./Settlement.sol";
import {SignedRequests} from "./SignedRequests.sol";

abstract contract Prepayments is IPrepayments, Settlement, SignedRequests {
    /// @dev One slot. A session is open while its prepayment is not zero.
    struct Session {
        uint96 prepayment;
        uint24 stationNumber;
        uint32 tariffId;
        uint32 startedAt;
        uint32 expiry;
    }

    bytes32 private constant ORDER_TYPEHASH = keccak256(
        "Order(address driver,bytes32 stationId,uint32 connectorId,uint32 tariffId,uint96 prepayment,"
        "uint32 expiry,uint32 deadline,uint64 nonce)"
    );
    uint32 private constant DEFAULT_LIFETIME = 72 hours;
    uint32 private constant MAX_LIFETIME = 7 days;

    mapping(bytes32 sessionId => Session) private _sessions;

    /// @inheritdoc IPrepayments
    function startCharging(
        Order calldata order,
        bytes calldata signature
    ) external whenNotPaused returns (bytes32 sessionId) {
        sessionId = SessionIds.prepaid(order.driver, order.nonce);
        Refusal refusal = _start(sessionId, order, signature);
        require(refusal == Refusal.None, RequestRefused(refusal));
    }

    /// @inheritdoc IPrepayments
    function startChargingBatch(SignedOrder[] calldata orders) external whenNotPaused {
        for (uint256 i = 0; i < orders.length; ++i) {
            SignedOrder calldata signed = orders[i];
            bytes32 sessionId = SessionIds.prepaid(signed.order.driver, signed.order.nonce);
            Refusal refusal = _start(sessionId, signed.order, signed.signature);
            if (refusal != Refusal.None) emit StartSkipped(sessionId, refusal);
        }
    }

    /// @inheritdoc IPrepayments
    function stopCharging(Report calldata report) external onlyOracle {
        Refusal refusal = _stop(report);
        require(refusal == Refusal.None, SettlementRefused(report.sessionId, refusal));
    }

    /// @inheritdoc IPrepayments
    function stopChargingBatch(Report[] calldata reports) external onlyOracle {
        for (uint256 i = 0; i < reports.length; ++i) {
            Refusal refusal = _stop(reports[i]);
            if (refusal != Refusal.None) emit SettlementSkipped(reports[i].sessionId, refusal);
        }
    }

    /// @inheritdoc IPrepayments
    function reclaim(bytes32 sessionId) external {
        Session storage session = _sessions[sessionId];
        uint256 prepayment = session.prepayment;
        require(prepayment != 0, SessionNotOpen(sessionId));
        require(block.timestamp >= session.expiry, SessionNotExpired(sessionId, session.expiry));

        delete _sessions[sessionId];

        address driver = SessionIds.driverOf(sessionId);
        emit SessionReclaimed(sessionId, driver, prepayment);

        _sendTokens(driver, prepayment);
    }

    /// @inheritdoc IPrepayments
    function getSession(
        bytes32 sessionId
    ) external view returns (uint96 prepayment, uint32 tariffId, uint32 startedAt, uint32 expiry) {
        Session storage session = _sessions[sessionId];
        return (session.prepayment, session.tariffId, session.startedAt, session.expiry);
    }

    function _start(bytes32 sessionId, Order calldata order, bytes calldata signature) private returns (Refusal) {
        bytes32 structHash = keccak256(abi.encode(ORDER_TYPEHASH, order));
        Refusal refusal = _checkRequest(order.driver, order.deadline, order.nonce, structHash, signature);
        return refusal == Refusal.None ? _open(sessionId, order) : refusal;
    }

    /// @dev For an order that its driver has agreed to.
    function _open(bytes32 sessionId, Order calldata order) private returns (Refusal) {
        (address driver, uint96 prepayment, uint32 expiry) = (order.driver, order.prepayment, order.expiry);
        Terms storage terms = _termsOf(order.stationId);
        (uint24 stationNumber, uint32 tariffId) = (terms.number, terms.openTariffId);
        if (expiry == 0) expiry = Calendar.nowSeconds() + DEFAULT_LIFETIME;
        if (tariffId == 0) return Refusal.StationUnavailable;
        if (tariffId != order.tariffId) return Refusal.TariffChanged;
        if (expiry <= block.timestamp || expiry > block.timestamp + MAX_LIFETIME) return Refusal.InvalidExpiry;
        if (prepayment == 0) return Refusal.ZeroPrepayment;
        // The last check, as it cannot be undone.
        if (!_tryTakeTokens(driver, prepayment)) return Refusal.InsufficientFunds;

        // The nonce was unused, so no session has ever had this id.
        _useNonce(driver, order.nonce);
        _sessions[sessionId] = Session(prepayment, stationNumber, tariffId, Calendar.nowSeconds(), expiry);

        emit SessionStarted(sessionId, driver, order.stationId, order.connectorId, tariffId, prepayment, expiry);
        return Refusal.None;
    }

    function _stop(Report calldata report) private returns (Refusal) {
        Session storage session = _sessions[report.sessionId];
        Terms storage terms = _termsOf(report.stationId);
        (uint256 prepayment, uint256 startedAt) = (session.prepayment, session.startedAt);
        if (prepayment == 0) return Refusal.SessionNotOpen;
        if (session.stationNumber != terms.number) return Refusal.WrongStation;
        if (block.timestamp >= session.expiry) return Refusal.SessionExpired;
        Refusal refusal = Plausibility.check(report.usage, block.timestamp - startedAt, terms.ratedPowerW);
        if (refusal != Refusal.None) return refusal;

        Accepted memory accepted = Accepted({
            sessionId: report.sessionId,
            stationId: report.stationId,
            stationOwner: terms.owner,
            tariffId: session.tariffId,
            startedAt: startedAt,
            limit: prepayment,
            refundsRest: true,
            evidenceHash: report.evidenceHash
        });
        delete _sessions[report.sessionId];
        uint256 refund = _bill(accepted, report.usage).refund;

        if (refund != 0) _sendTokens(SessionIds.driverOf(report.sessionId), refund);
        return Refusal.None;
    }
}
