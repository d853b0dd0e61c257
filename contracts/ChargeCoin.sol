// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ChargingEscrow} from "./ChargingEscrow.sol";
import {Earnings} from "./escrow/Earnings.sol";
import {IChargeCoin} from "./interfaces/IChargeCoin.sol";
import {Tariff} from "./interfaces/ITariffs.sol";

/// @title Charge Coin
/// @notice See `IChargeCoin`.
contract ChargeCoin is IChargeCoin, ERC20Permit, ChargingEscrow {
    uint80 private constant CHG = 1e18;

    constructor(
        address recipient,
        address initialOwner
    )
        ERC20("Charge Coin", "CHG")
        ERC20Permit("Charge Coin")
        Ownable(initialOwner)
        Earnings(10_000 * CHG, 100_000 * CHG)
    {
        _mint(recipient, 1_000_000_000 * uint256(CHG));
        _addPreset(3 * CHG);
        _addPreset(CHG);
    }

    /// @inheritdoc IChargeCoin
    function rescueERC20(IERC20 token, address to) external onlyOwner {
        require(address(token) != address(this), CannotRescueChargeCoin());

        uint256 amount = token.balanceOf(address(this));
        emit TokenRescued(token, to, amount);

        SafeERC20.safeTransfer(token, to, amount);
    }

    /// @dev Every ordinary transfer passes here. The escrow's own go straight to `ERC20._update`.
    function _update(address from, address to, uint256 value) internal override whenNotPaused {
        require(to != address(this), PlainTransferToEscrow());
        ERC20._update(from, to, value);
    }

    function _tryTakeTokens(address from, uint256 amount) internal override returns (bool) {
        if (balanceOf(from) < amount) return false;
        ERC20._update(from, address(this), amount);
        return true;
    }

    function _sendTokens(address to, uint256 amount) internal override {
        ERC20._update(address(this), to, amount);
    }

    function _addPreset(uint80 perMinute) private {
        Tariff memory tariff;
        tariff.perMinute = perMinute;
        tariff.idlePerMinute = perMinute;
        _addTariff(tariff);
    }
}
