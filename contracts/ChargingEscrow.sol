// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Deposits} from "./escrow/Deposits.sol";
import {Prepayments} from "./escrow/Prepayments.sol";
import {IChargingEscrow} from "./interfaces/IChargingEscrow.sol";

/// @title The escrow, for any token that implements the two hooks of `Funds`. It assumes no decimals.
abstract contract ChargingEscrow is IChargingEscrow, Prepayments, Deposits {
    /// @inheritdoc IChargingEscrow
    function pause() external onlyOwner {
        _pause();
    }

    /// @inheritdoc IChargingEscrow
    function unpause() external onlyOwner {
        _unpause();
    }

    /// @dev With no owner, a pause would last for ever.
    function renounceOwnership() public override {
        require(!paused(), RenounceWhilePaused());
        super.renounceOwnership();
    }
}
