// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The fields that are packed into the slots of `CoinStorage`
library Fields {
    // Of a driver's account

    function driverRewards(uint256 slot) internal pure returns (uint256) {
        return uint80(slot);
    }

    function deposit(uint256 slot) internal pure returns (uint256) {
        return uint80(slot >> 80);
    }

    function spentOnDay(uint256 slot) internal pure returns (uint256) {
        return uint80(slot >> 160);
    }

    function spendingDay(uint256 slot) internal pure returns (uint256) {
        return uint16(slot >> 240);
    }

    /// @dev Both `spentOnDay` and `spendingDay`.
    function spending(uint256 slot) internal pure returns (uint256) {
        return slot >> 160;
    }

    // Of an owner's account

    function earnings(uint256 slot) internal pure returns (uint256) {
        return uint128(slot);
    }

    function ownerRewards(uint256 slot) internal pure returns (uint256) {
        return uint128(slot >> 128);
    }

    // Of a deposit's caps

    function sessionCap(uint256 slot) internal pure returns (uint256) {
        return uint80(slot);
    }

    function dailyCap(uint256 slot) internal pure returns (uint256) {
        return uint80(slot >> 80);
    }

    // Of a pending withdrawal

    function amount(uint256 slot) internal pure returns (uint256) {
        return uint80(slot);
    }

    // Of a station's terms

    function number(uint256 slot) internal pure returns (uint256) {
        return uint24(slot >> 160);
    }

    // Of a session

    function prepayment(uint256 slot) internal pure returns (uint256) {
        return uint96(slot);
    }

    function stationNumber(uint256 slot) internal pure returns (uint256) {
        return uint24(slot >> 96);
    }

    function startedAt(uint256 slot) internal pure returns (uint256) {
        return uint32(slot >> 152);
    }

    function expiry(uint256 slot) internal pure returns (uint256) {
        return uint32(slot >> 184);
    }
}
