// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {ChargingEscrow} from "../../../contracts/ChargingEscrow.sol";
import {Earnings} from "../../../contracts/escrow/Earnings.sol";

/// @dev The escrow on a token at another address: the two hooks, and nothing else.
contract StablecoinEscrow is ChargingEscrow {
    IERC20 private immutable TOKEN;

    constructor(IERC20 token, address initialOwner) EIP712("Charge Coin", "1") Ownable(initialOwner) Earnings(1e6, 5e6) {
        TOKEN = token;
    }

    function _tryTakeTokens(address from, uint256 amount) internal override returns (bool) {
        return SafeERC20.trySafeTransferFrom(TOKEN, from, address(this), amount);
    }

    function _sendTokens(address to, uint256 amount) internal override {
        SafeERC20.safeTransfer(TOKEN, to, amount);
    }
}
