// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @title Block time in the widths that storage uses
/// @dev 32 bits of seconds last until 2106. No refund or claim depends on them.
library Calendar {
    function nowSeconds() internal view returns (uint32) {
        return SafeCast.toUint32(block.timestamp);
    }

    /// @dev Whole UTC days since 1970.
    function today() internal view returns (uint16) {
        return SafeCast.toUint16(block.timestamp / 1 days);
    }

    /// @dev Reads a sum that starts again each day, and was last written on `day`.
    function ifToday(uint256 day, uint80 sum) internal view returns (uint80) {
        return day == block.timestamp / 1 days ? sum : 0;
    }
}
