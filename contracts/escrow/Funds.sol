// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";

/// @title The two hooks through which the escrow moves tokens
/// @dev The token moves exactly the amount asked, calls nobody back, and has a supply below 2^128 base units.
abstract contract Funds is Pausable {
    /// @dev Moves `amount` from `from`, who has agreed to it, into the escrow. Returns false if it cannot.
    function _tryTakeTokens(address from, uint256 amount) internal virtual returns (bool);

    /// @dev Pays `amount` out of the escrow, paused or not. A batch counts on this never reverting.
    function _sendTokens(address to, uint256 amount) internal virtual;
}
