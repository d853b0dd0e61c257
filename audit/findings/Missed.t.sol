// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Pausable} from "@openzeppelin/contracts/utils/Pausable.sol";
import {vm} from "../support/Cheatcodes.sol";
import {Twins} from "./Twins.sol";

/// @title What the audit of v1 missed, or its suggestions would have caused
contract MissedFindings is Twins {
    function test_M01_v1_overrunSpendsAnotherDriversEscrow() external {
        _startOn(v1, DRIVER, 10);
        _wait(60 minutes);
        _startOn(v1, BYSTANDER, 100);
        _stopOn(v1, DRIVER);

        vm.assertEq(v1.balanceOf(address(v1)), 50 ether, "left of the bystander's 100");
        _expectEmptyEscrow();
        _stopOn(v1, BYSTANDER);
    }

    function test_M01_ours_overrunLeavesOthersWhole() external {
        bytes32 overrun = _start(DRIVER, 10);
        _wait(60 minutes);
        bytes32 other = _start(BYSTANDER, 100);
        _stop(overrun, 60 minutes);
        ours.claim(STATION_OWNER);

        _stop(other, 0);
        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the bystander, refunded");
    }

    function test_M02_v1_suggestedRequireStrandsTheSession() external {
        _startOn(patched, DRIVER, 10);
        // The cost only grows, so waiting never helps.
        for (uint256 delay = 11 minutes; delay < 3650 days; delay *= 10) {
            _wait(delay);
            vm.expectRevert("Over the prepayment");
            _stopOn(patched, DRIVER);
        }
        vm.assertEq(patched.balanceOf(address(patched)), 10 ether, "stranded");
    }

    function test_M02_ours_overrunEndsWithOrWithoutTheOracle() external {
        bytes32 reported = _start(DRIVER, 10);
        bytes32 forgotten = _start(BYSTANDER, 10);
        _wait(11 minutes);
        _stop(reported, 11 minutes);
        _wait(72 hours);
        ours.reclaim(forgotten);
        ours.claim(STATION_OWNER);

        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the forgotten driver");
        vm.assertEq(ours.balanceOf(address(ours)), 0, "stranded");
    }

    function test_M03_v1_claimsArePaidFromPrepayments() external {
        _chargeOn(patched, DRIVER, 100, 100 minutes);
        _startOn(patched, BYSTANDER, 100);
        vm.prank(DRIVER);
        patched.claimRewards(STATION);

        vm.assertEq(patched.balanceOf(address(patched)), 98 ether, "left of the bystander's 100");
        _expectEmptyEscrow();
        _stopOn(patched, BYSTANDER);
    }

    function test_M03_ours_rewardsShrinkToThePool() external {
        ours.fundRewardPool(0.5 ether);
        _charge(DRIVER, 100, 100 minutes);
        bytes32 other = _start(BYSTANDER, 100);
        ours.claim(DRIVER);
        ours.claim(STATION_OWNER);
        _stop(other, 0);

        vm.assertEq(ours.balanceOf(DRIVER), 900.5 ether, "the driver, with all that the pool had");
        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the bystander, refunded");
    }

    function test_M04_v1_ownerFarmsRewardsAtTheirOwnStation() external {
        patched.transfer(address(patched), 1000 ether);
        _chargeOn(patched, STATION_OWNER, 1000, 1000 minutes);
        vm.prank(STATION_OWNER);
        patched.claimRewards(STATION);

        vm.assertEq(patched.balanceOf(STATION_OWNER), 1050 ether, "the farmer");
    }

    function test_M04_ours_ownStationEarnsNoReward() external {
        ours.fundRewardPool(1000 ether);
        _charge(STATION_OWNER, 1000, 1000 minutes);
        ours.claim(STATION_OWNER);

        vm.assertEq(ours.balanceOf(STATION_OWNER), 1000 ether, "the farmer");
    }

    /// @dev A remaining risk: the contract cannot tell that two addresses are one person.
    function test_M04_ours_secondAddressFarmsUpToTheDailyBudget() external {
        ours.fundRewardPool(1000 ether);
        vm.prank(OWNER);
        ours.setDailyRewardBudget(7 ether);
        for (uint256 i = 0; i < 3; ++i) _charge(DRIVER, 100, 100 minutes);
        ours.claim(DRIVER);
        ours.claim(STATION_OWNER);

        vm.assertEq(ours.balanceOf(DRIVER) + ours.balanceOf(STATION_OWNER), 2007 ether, "both addresses");
    }

    function test_M05_v1_pauseFreezesRefunds() external {
        _startOn(v1, DRIVER, 100);
        vm.prank(OWNER);
        v1.pause();
        _wait(10 minutes);

        vm.expectPartialRevert(Pausable.EnforcedPause.selector);
        _stopOn(v1, DRIVER);
    }

    function test_M05_ours_refundsFlowWhilePaused() external {
        bytes32 reported = _start(DRIVER, 100);
        bytes32 forgotten = _start(BYSTANDER, 100);
        vm.prank(OWNER);
        ours.pause();
        _wait(10 minutes);
        _stop(reported, 10 minutes);
        _wait(72 hours);
        ours.reclaim(forgotten);

        vm.assertEq(ours.balanceOf(DRIVER), 990 ether, "the driver");
        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the forgotten driver");
    }
}
