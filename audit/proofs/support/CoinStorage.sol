// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {vm} from "./Halmos.sol";

address constant COIN = address(0xC01);
address constant DESK = address(0xDE5C);

/// @title ChargeCoin's storage, slot by slot
/// @dev A getter costs Halmos many times as much, and some slots have none. `check_storageLayout` compares the two.
library CoinStorage {
    uint256 private constant ORACLE = 2;
    uint256 private constant REGISTRAR_AND_TARIFF_COUNT = 3;
    uint256 private constant TARIFFS = 4;
    uint256 private constant TERMS = 6;
    uint256 private constant SETTINGS = 7;
    uint256 private constant POOL = 9;
    uint256 private constant DRIVERS = 11;
    uint256 private constant OWNERS = 12;
    uint256 private constant BALANCES = 13;
    uint256 private constant ALLOWANCES = 14;
    uint256 private constant TOTAL_SUPPLY = 15;
    uint256 private constant USED_NONCES = 21;
    uint256 private constant SESSIONS = 22;
    uint256 private constant CAPS = 23;
    uint256 private constant PENDING = 24;
    uint256 private constant SETTLED_NUMBERS = 25;

    function oracle() internal view returns (address) {
        return address(uint160(_load(ORACLE)));
    }

    function totalSupply() internal view returns (uint256) {
        return _load(TOTAL_SUPPLY);
    }

    function balanceOf(address account) internal view returns (uint256) {
        return _load(_entry(BALANCES, uint160(account)));
    }

    function allowance(address holder, address spender) internal view returns (uint256) {
        return _load(_entry(_entry(ALLOWANCES, uint160(holder)), uint160(spender)));
    }

    function poolBalance() internal view returns (uint96) {
        return uint96(_load(POOL));
    }

    function driverAccount(address driver) internal view returns (uint256) {
        return _load(_entry(DRIVERS, uint160(driver)));
    }

    function ownerAccount(address account) internal view returns (uint256) {
        return _load(_entry(OWNERS, uint160(account)));
    }

    function caps(address driver) internal view returns (uint256) {
        return _load(_entry(CAPS, uint160(driver)));
    }

    function pendingWithdrawal(address driver) internal view returns (uint256) {
        return _load(_entry(PENDING, uint160(driver)));
    }

    /// @dev The second slot of a pending withdrawal.
    function withdrawalReadyAt(address driver) internal view returns (uint32) {
        unchecked {
            return uint32(_load(_entry(PENDING, uint160(driver)) + 1));
        }
    }

    function session(bytes32 sessionId) internal view returns (uint256) {
        return _load(_entry(SESSIONS, uint256(sessionId)));
    }

    function isNonceUsed(address driver, uint64 nonce) internal view returns (bool) {
        return _bit(_entry(USED_NONCES, uint160(driver)), nonce);
    }

    function isNumberSettled(uint64 number) internal view returns (bool) {
        return _bit(SETTLED_NUMBERS, number);
    }

    function terms(bytes32 stationId) internal view returns (uint256) {
        return _load(_entry(TERMS, uint256(stationId)));
    }

    function stationOwner(bytes32 stationId) internal view returns (address) {
        return address(uint160(terms(stationId)));
    }

    function settings(bytes32 stationId) internal view returns (uint256) {
        return _load(_entry(SETTINGS, uint256(stationId)));
    }

    function tariffChanges(bytes32 stationId) internal view returns (uint256) {
        unchecked {
            return _load(_entry(SETTINGS, uint256(stationId)) + 1);
        }
    }

    function tariffCount() internal view returns (uint32) {
        return uint32(_load(REGISTRAR_AND_TARIFF_COUNT) >> 160);
    }

    /// @dev The slot that holds the string's length.
    function timeZone(uint32 tariffId) internal view returns (uint256) {
        unchecked {
            return _load(_entry(TARIFFS, tariffId) + 2);
        }
    }

    function _bit(uint256 bitmap, uint256 index) private view returns (bool) {
        return _load(_entry(bitmap, index >> 8)) & (1 << (index & 255)) != 0;
    }

    function _load(uint256 slot) private view returns (uint256) {
        return vm.load(COIN, bytes32(slot));
    }

    function _entry(uint256 mappingSlot, uint256 key) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(key, mappingSlot)));
    }
}
