// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ChargeCoinV1} from "./ChargeCoinV1.sol";

/// @title The RECONSTRUCTION of v1 with what its audit suggests for F-02 and F-03. Still unsafe: never deploy it.
contract PatchedV1 is ChargeCoinV1 {
    constructor(address recipient, address initialOwner) ChargeCoinV1(recipient, initialOwner) {}

    /// @dev Assumed: claims are paid from the contract's balance, as v1 has no other source and cannot mint.
    function claimRewards(string calldata stationId) external {
        uint256 amount = rewardBalances[msg.sender];
        delete rewardBalances[msg.sender];
        if (registeredStations[stationId].owner == msg.sender) {
            amount += stationRewards[stationId];
            delete stationRewards[stationId];
        }
        _transfer(address(this), msg.sender, amount);
    }

    function stopCharging(string calldata sessionId) public override {
        require(_actualCost(sessionId) <= activeSessions[sessionId].estimatedCost, "Over the prepayment");
        super.stopCharging(sessionId);
    }
}
