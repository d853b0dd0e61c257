// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Tariff, Usage} from "../interfaces/ITariffs.sol";

/// @title Usage into money
library Pricing {
    uint256 private constant WH_PER_KWH = 1000;

    /// @dev Needs `offPeakWh <= energyWh`. Reads the tariff's second slot only if the usage calls for it.
    function priceDown(Tariff storage tariff, Usage calldata usage) internal view returns (uint256 price) {
        uint256 peakWh = usage.energyWh;
        uint256 offPeakWh = usage.offPeakWh;
        uint256 chargingSeconds = usage.chargingSeconds;
        uint256 idleSeconds = usage.idleSeconds;
        if (peakWh == 0 && chargingSeconds == 0 && idleSeconds == 0) return 0;

        // Five products of 32 and 80 bits cannot overflow, and each subtraction is guarded.
        unchecked {
            if (offPeakWh != 0 && tariff.offPeakStartMinute != tariff.offPeakEndMinute) {
                peakWh -= offPeakWh;
                price = (offPeakWh * tariff.offPeakPerKwh) / WH_PER_KWH;
            }
            if (idleSeconds != 0 && idleSeconds > tariff.idleGraceSeconds) {
                price += ((idleSeconds - tariff.idleGraceSeconds) * tariff.idlePerMinute) / 1 minutes;
            }
            price +=
                tariff.startFee +
                (peakWh * tariff.perKwh) / WH_PER_KWH +
                (chargingSeconds * tariff.perMinute) / 1 minutes;
        }
    }
}
