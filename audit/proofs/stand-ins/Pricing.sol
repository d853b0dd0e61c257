// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Tariff, Usage} from "../../../contracts/interfaces/ITariffs.sol";
import {svm} from "../support/Halmos.sol";

/// @title Takes the place of `Pricing` in the abstract build: a session may have any price at all
library Pricing {
    function priceDown(Tariff storage, Usage calldata) internal pure returns (uint256) {
        return svm.createUint(256, "price");
    }
}
