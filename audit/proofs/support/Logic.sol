// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

// Solidity's `&&`, `||` and `?:` jump, and each jump doubles the paths that Halmos walks. These do not jump.
// solhint-disable no-inline-assembly

function both(bool a, bool b) pure returns (bool result) {
    assembly {
        result := and(a, b)
    }
}

function either(bool a, bool b) pure returns (bool result) {
    assembly {
        result := or(a, b)
    }
}

function implies(bool condition, bool consequence) pure returns (bool) {
    return either(!condition, consequence);
}

/// @dev `condition ? value : 0`
function onlyIf(bool condition, uint256 value) pure returns (uint256 result) {
    assembly {
        result := mul(value, condition)
    }
}

function lesser(uint256 a, uint256 b) pure returns (uint256) {
    unchecked {
        return onlyIf(a < b, a) + onlyIf(a >= b, b);
    }
}
