// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {svm, vm} from "../support/Halmos.sol";
import {both, either} from "../support/Logic.sol";

/// @title Takes the place of OpenZeppelin's `Math` in the abstract build: the same results, without its bit tricks
library Math {
    function min(uint256 a, uint256 b) internal pure returns (uint256 least) {
        least = svm.createUint(256, "least");
        vm.assume(either(both(a < b, least == a), both(a >= b, least == b)));
    }

    function saturatingSub(uint256 a, uint256 b) internal pure returns (uint256) {
        unchecked {
            return a - min(a, b);
        }
    }
}
