// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @title A stablecoin that moves exactly what it is told to
/// @dev It takes every allowance and signature as given, so it lets through all that a real one does, and more.
contract Stablecoin {
    mapping(address holder => uint128) public balanceOf;
    mapping(address holder => bool) public hasApproved;

    function approve(address, uint256) external returns (bool) {
        hasApproved[msg.sender] = true;
        return true;
    }

    function transfer(address to, uint256 value) external returns (bool) {
        return transferFrom(msg.sender, to, value);
    }

    function receiveWithAuthorization(
        address from,
        address to,
        uint256 value,
        uint256,
        uint256,
        bytes32,
        uint8,
        bytes32,
        bytes32
    ) external {
        transferFrom(from, to, value);
    }

    function receiveWithAuthorization(
        address from,
        address to,
        uint256 value,
        uint256,
        uint256,
        bytes32,
        bytes calldata
    ) external {
        transferFrom(from, to, value);
    }

    function transferFrom(address from, address to, uint256 value) public returns (bool) {
        uint128 amount = SafeCast.toUint128(value);
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }
}
