// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Refusal} from "./ISignedRequests.sol";
import {Usage} from "./ITariffs.sol";

/// @notice Where a session's money went. `cost + shortfall` is the price; the rewards are on top.
struct Bill {
    uint256 cost;
    uint256 refund;
    uint256 shortfall;
    uint256 driverReward;
    uint256 stationReward;
}

/// @title What all settlements share
/// @notice The oracle reports usage, never money. A report is refused if it holds more time than has passed since the
/// start plus 60 seconds, or more energy than 105% of the station's rated power delivers in that time.
/// @dev A session's id is its driver's address, 4 bytes for its kind (0 prepaid, 1 deposit), and 8 for its number: the
/// order's nonce if it is prepaid.
interface ISettlement {
    event SessionSettled(
        bytes32 indexed sessionId,
        address indexed driver,
        bytes32 indexed stationId,
        address stationOwner,
        uint32 tariffId,
        Usage usage,
        Bill bill,
        bytes32 evidenceHash
    );
    event SettlementSkipped(bytes32 indexed sessionId, Refusal reason);

    error SettlementRefused(bytes32 sessionId, Refusal reason);
}
