// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Stablecoin} from "./Stablecoin.sol";

/// @dev Can be told to keep a part of each transfer, or to make a call during one. Of EIP-3009 it has only the
/// standard's own form, and checks no signature.
contract HostileStablecoin is Stablecoin {
    uint256 private _fee;
    address private _target;
    bytes private _data;

    function setFee(uint256 fee) external {
        _fee = fee;
    }

    function setCall(address target, bytes calldata data) external {
        (_target, _data) = (target, data);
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
        _transfer(from, to, value);
    }

    function _update(address from, address to, uint256 value) internal override {
        super._update(from, to, value - _fee);
        if (_target != address(0)) Address.functionCall(_target, _data);
    }
}
