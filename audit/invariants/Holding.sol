// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {World} from "./World.sol";

/// @title People who move tokens, fund the pool, claim, and let time pass
abstract contract Holding is World {
    bytes32 private constant PERMIT = keccak256(
        "Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)"
    );

    function transfer(uint256 seed) external action(seed) {
        if (coin.paused()) return;
        uint256 key = 1 + _roll(PEOPLE);
        (address from, address to) = (_people[key - 1], _anyone());
        uint256 amount = _upTo(coin.balanceOf(from) / 2);
        _may(from, abi.encodeCall(coin.transfer, (address(coin), amount)));

        funds[from] -= amount;
        funds[to] += amount;
        if (_oneIn(3)) return _must(from, abi.encodeCall(coin.transfer, (to, amount)));
        if (_oneIn(2)) _must(from, abi.encodeCall(coin.approve, (STRANGER, amount)));
        else _permit(key, amount);
        _must(STRANGER, abi.encodeCall(coin.transferFrom, (from, to, amount)));
    }

    function fundPool(uint256 seed) external action(seed) {
        if (coin.paused()) return;
        _must(address(this), abi.encodeCall(coin.fundRewardPool, (uint96(_upTo(4 ether)))));
    }

    function claim(uint256 seed) external action(seed) {
        address person = _anyone();
        bytes memory data = abi.encodeCall(coin.claim, (person));
        if (credit[person] != 0) _must(_anyone(), data);
        else _may(person, data);
    }

    function wait(uint256 seed) external action(seed) {
        _wait(_upTo(_oneIn(4) ? 4 days : 4 hours));
    }

    function _permit(uint256 key, uint256 amount) private {
        address from = _people[key - 1];
        bytes memory signature = _sign(key, abi.encode(PERMIT, from, STRANGER, amount, coin.nonces(from), clock));
        (bytes32 r, bytes32 s) = abi.decode(signature, (bytes32, bytes32));
        _must(STRANGER, abi.encodeCall(coin.permit, (from, STRANGER, amount, clock, uint8(signature[64]), r, s)));
    }
}
