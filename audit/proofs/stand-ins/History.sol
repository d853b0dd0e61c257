// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {svm} from "../support/Halmos.sol";
import {onlyIf} from "../support/Logic.sol";

/// @title Takes the place of `History` in the abstract build: a search finds any value, unless there is none
library History {
    struct Change {
        uint32 since;
        uint32 value;
    }

    function record(Change[] storage changes, uint32 since, uint32 value) internal {
        changes.push(Change(since, value));
    }

    function valueAt(Change[] storage changes, uint256) internal view returns (uint32) {
        return uint32(onlyIf(changes.length != 0, svm.createUint(32, "pastValue")));
    }
}
