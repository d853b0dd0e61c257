// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Bill, ISettlement} from "../interfaces/ISettlement.sol";
import {Usage} from "../interfaces/ITariffs.sol";
import {SessionIds} from "../libraries/SessionIds.sol";
import {Earnings} from "./Earnings.sol";
import {Stations} from "./Stations.sol";

abstract contract Settlement is ISettlement, Stations, Earnings {
    /// @dev A session whose report has passed its checks. It may cost up to `limit`.
    struct Accepted {
        bytes32 sessionId;
        bytes32 stationId;
        address stationOwner;
        uint32 tariffId;
        uint256 startedAt;
        uint256 limit;
        bool refundsRest;
        bytes32 evidenceHash;
    }

    /// @dev Prices the usage and credits it. The caller takes `cost` from the driver's money, and pays `refund`.
    function _bill(Accepted memory session, Usage calldata usage) internal returns (Bill memory bill) {
        address driver = SessionIds.driverOf(session.sessionId);
        uint256 price = _priceDown(session.tariffId, usage);
        uint256 cost = Math.min(price, session.limit);

        bill.cost = cost;
        // The cost is the lesser of the two.
        unchecked {
            bill.shortfall = price - cost;
            if (session.refundsRest) bill.refund = session.limit - cost;
        }
        (bill.driverReward, bill.stationReward) = _credit(driver, session.stationOwner, cost, session.startedAt);

        emit SessionSettled(
            session.sessionId,
            driver,
            session.stationId,
            session.stationOwner,
            session.tariffId,
            usage,
            bill,
            session.evidenceHash
        );
    }
}
