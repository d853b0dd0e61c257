// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Session ids, which hold their driver so that storage and calldata need not
library SessionIds {
    uint256 private constant DRIVER_SHIFT = 96;
    uint256 private constant DEPOSIT_KIND = 1 << 64;

    function prepaid(address driver, uint64 nonce) internal pure returns (bytes32) {
        return bytes32((uint256(uint160(driver)) << DRIVER_SHIFT) | nonce);
    }

    function deposit(address driver, uint64 number) internal pure returns (bytes32) {
        return prepaid(driver, number) | bytes32(DEPOSIT_KIND);
    }

    function driverOf(bytes32 sessionId) internal pure returns (address) {
        return address(bytes20(sessionId));
    }
}
