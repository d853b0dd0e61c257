// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IDeposits} from "./IDeposits.sol";
import {IEarnings} from "./IEarnings.sol";
import {IPrepayments} from "./IPrepayments.sol";
import {IRoles} from "./IRoles.sol";
import {ISettlement} from "./ISettlement.sol";
import {ISignedRequests} from "./ISignedRequests.sol";
import {IStations} from "./IStations.sol";
import {ITariffs} from "./ITariffs.sol";

/// @title An escrow for EV charging
/// @dev Its balance always equals prepayments + deposits + earnings + rewards + pool. It trusts the oracle to report
/// usage truly, and only within what each driver signed for. Pause stops new prepaid sessions and incoming money; it
/// never stops a settlement, refund, withdrawal or claim.
interface IChargingEscrow is
    IPrepayments,
    IDeposits,
    ISettlement,
    IStations,
    IEarnings,
    IRoles,
    ITariffs,
    ISignedRequests
{
    error RenounceWhilePaused();

    /// @notice Owner only.
    function pause() external;

    /// @notice Owner only.
    function unpause() external;
}
