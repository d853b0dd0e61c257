// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Refusal} from "../interfaces/ISignedRequests.sol";
import {Usage} from "../interfaces/ITariffs.sol";

/// @title The bounds that physics puts on a report
library Plausibility {
    /// @dev For the difference between the oracle's clock and the chain's.
    uint256 private constant TOLERANCE_SECONDS = 60;
    /// @dev For mains voltage above nominal, and the meter's accuracy.
    uint256 private constant POWER_PERCENT = 105;

    function check(Usage calldata usage, uint256 elapsedSeconds, uint24 ratedPowerW) internal pure returns (Refusal) {
        // A span of block time, times 24 bits of power, is far from overflowing.
        unchecked {
            uint256 maxSeconds = elapsedSeconds + TOLERANCE_SECONDS;
            uint256 energyWh = usage.energyWh;
            if (uint256(usage.chargingSeconds) + usage.idleSeconds > maxSeconds) return Refusal.TooMuchTime;
            if (energyWh > (maxSeconds * ratedPowerW * POWER_PERCENT) / (100 * 1 hours)) return Refusal.TooMuchEnergy;
            if (usage.offPeakWh > energyWh) return Refusal.OffPeakExceedsEnergy;
            return Refusal.None;
        }
    }
}
