// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {World} from "./World.sol";

contract StrayToken is ERC20("Stray", "STRAY") {
    constructor(address holder) {
        _mint(holder, 1 ether);
    }
}

/// @title A contract owner who uses every power at the worst moment, and reaches for the escrow
abstract contract HostileOwner is World {
    modifier whileOwned() {
        if (coin.owner() != address(0)) _;
    }

    /// @dev Paused about a quarter of the time, so that sessions still start.
    function togglePause(uint256 seed) external action(seed) whileOwned {
        if (coin.paused()) _must(coin.owner(), abi.encodeCall(coin.unpause, ()));
        else if (_oneIn(3)) _must(coin.owner(), abi.encodeCall(coin.pause, ()));
    }

    function govern(uint256 seed) external action(seed) whileOwned {
        address owner = coin.owner();
        uint256 choice = _roll(5);
        if (choice == 0) _must(owner, abi.encodeCall(coin.setOracle, (_newKey())));
        if (choice == 1) _must(owner, abi.encodeCall(coin.setRegistrar, (_newKey())));
        if (choice == 2) _must(owner, abi.encodeCall(coin.setRewardRates, (uint16(_upTo(1000)), uint16(_upTo(1000)))));
        if (choice == 3) _must(owner, abi.encodeCall(coin.setDailyRewardBudget, (uint80(_upTo(50 ether)))));
        if (choice == 4) _leave(owner);
    }

    function raid(uint256 seed) external action(seed) whileOwned {
        address owner = coin.owner();
        _must(owner, abi.encodeCall(coin.rescueERC20, (new StrayToken(address(coin)), owner)));
        _may(owner, abi.encodeCall(coin.rescueERC20, (coin, owner)));
        _may(owner, abi.encodeCall(coin.transferFrom, (address(coin), owner, 1)));
        _may(owner, abi.encodeCall(coin.transferFrom, (_anyone(), owner, 1)));
        _may(owner, abi.encodeCall(coin.setOracle, (owner)));
    }

    function _leave(address owner) private {
        if (_oneIn(6)) {
            _may(owner, abi.encodeCall(coin.renounceOwnership, ()));
        } else {
            address heir = _newKey();
            _must(owner, abi.encodeCall(coin.transferOwnership, (heir)));
            _must(heir, abi.encodeCall(coin.acceptOwnership, ()));
        }
    }
}
