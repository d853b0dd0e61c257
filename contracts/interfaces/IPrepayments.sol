// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Refusal} from "./ISignedRequests.sol";
import {Usage} from "./ITariffs.sol";

/// @notice What a driver agrees to. `expiry` and `deadline` are Unix seconds. The order must be sent by its `deadline`.
/// `expiry` is at most 7 days after that moment; zero means 72 hours.
struct Order {
    address driver;
    bytes32 stationId;
    uint32 connectorId;
    uint32 tariffId;
    uint96 prepayment;
    uint32 expiry;
    uint32 deadline;
    uint64 nonce;
}

struct SignedOrder {
    Order order;
    bytes signature;
}

/// @notice The oracle's word on a prepaid session. One that never started has a usage of all zeros.
struct Report {
    bytes32 sessionId;
    bytes32 stationId;
    Usage usage;
    bytes32 evidenceHash;
}

/// @title Prepaid sessions
/// @dev Safety: a session ends once, and its driver never pays more than its prepayment.
/// Liveness: from its expiry anyone can return the prepayment, paused or not, whatever any role does.
interface IPrepayments {
    event SessionStarted(
        bytes32 indexed sessionId,
        address indexed driver,
        bytes32 indexed stationId,
        uint32 connectorId,
        uint32 tariffId,
        uint96 prepayment,
        uint32 expiry
    );
    event StartSkipped(bytes32 indexed sessionId, Refusal reason);
    event SessionReclaimed(bytes32 indexed sessionId, address indexed driver, uint256 refund);

    error SessionNotOpen(bytes32 sessionId);
    error SessionNotExpired(bytes32 sessionId, uint32 expiry);

    /// @notice Takes the prepayment into escrow, with no `approve`. The driver may call it with an empty signature.
    function startCharging(Order calldata order, bytes calldata signature) external returns (bytes32 sessionId);

    /// @notice `startCharging` for each order. One that is refused emits `StartSkipped`.
    function startChargingBatch(SignedOrder[] calldata orders) external;

    /// @notice Takes the lesser of the price and the prepayment, and refunds the rest. Oracle only, before the expiry.
    function stopCharging(Report calldata report) external;

    /// @notice `stopCharging` for each report. One that is refused emits `SettlementSkipped`.
    function stopChargingBatch(Report[] calldata reports) external;

    /// @notice Returns an expired session's whole prepayment to its driver. Anyone may call it.
    function reclaim(bytes32 sessionId) external;

    /// @notice An open session, or all zeros.
    function getSession(
        bytes32 sessionId
    ) external view returns (uint96 prepayment, uint32 tariffId, uint32 startedAt, uint32 expiry);
}
