// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IChargingEscrow} from "./IChargingEscrow.sol";

/// @title Charge Coin: the token and its escrow at one address
/// @dev The supply is fixed. Pause also stops transfers. Tariffs 1 (`fast`) and 2 (`normal`) exist from the start.
interface IChargeCoin is IChargingEscrow {
    event TokenRescued(IERC20 indexed token, address indexed to, uint256 amount);

    error CannotRescueChargeCoin();
    /// @dev Such tokens would be owed to nobody. Use `startCharging`, `topUpDeposit` or `fundRewardPool`.
    error PlainTransferToEscrow();

    /// @notice Sends on another token that arrived here by mistake. Owner only.
    function rescueERC20(IERC20 token, address to) external;
}
