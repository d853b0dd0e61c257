// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IChargeCoin} from "../../contracts/interfaces/IChargeCoin.sol";
import {vm} from "../support/Cheatcodes.sol";
import {ChargeCoinV1} from "../v1/ChargeCoinV1.sol";
import {Twins} from "./Twins.sol";

/// @title What the audit of v1 reported. F-05 and F-06 are checked from the build
contract ReportedFindings is Twins {
    function test_F01_v1_ownerDrainsTheEscrow() external {
        _startOn(v1, DRIVER, 100);
        vm.prank(OWNER);
        v1.rescueERC20(address(v1), OWNER);

        vm.assertEq(v1.balanceOf(OWNER), 100 ether, "the owner's loot");
        _expectEmptyEscrow();
        _stopOn(v1, DRIVER);
    }

    function test_F01_ours_rescueRefusesChg() external {
        bytes32 sessionId = _start(DRIVER, 100);
        vm.expectPartialRevert(IChargeCoin.CannotRescueChargeCoin.selector);
        vm.prank(OWNER);
        ours.rescueERC20(ours, OWNER);

        _stop(sessionId, 0);
        vm.assertEq(ours.balanceOf(DRIVER), 1000 ether, "the driver, refunded");
    }

    function test_F02_v1_overrunCannotBeStopped() external {
        _startOn(v1, DRIVER, 10);
        _wait(11 minutes);
        _expectEmptyEscrow();
        _stopOn(v1, DRIVER);
    }

    function test_F02_ours_overrunSettlesAtThePrepayment() external {
        _charge(DRIVER, 10, 11 minutes);
        ours.claim(STATION_OWNER);

        vm.assertEq(ours.balanceOf(DRIVER), 990 ether, "the driver");
        vm.assertEq(ours.balanceOf(STATION_OWNER), 1010 ether, "the station's owner");
    }

    /// @dev No test can call a function that is missing. This one shows that no token stands behind the numbers.
    function test_F03_v1_rewardsAreOnlyNumbers() external {
        _chargeOn(v1, DRIVER, 100, 100 minutes);

        vm.assertEq(v1.rewardBalances(DRIVER), 2 ether, "promised to the driver");
        vm.assertEq(v1.stationRewards(STATION), 3 ether, "promised to the station");
        vm.assertEq(v1.balanceOf(DRIVER) + v1.balanceOf(STATION_OWNER), 2000 ether, "what both hold");
        vm.assertEq(v1.balanceOf(address(v1)), 0, "left to pay them with");
    }

    function test_F03_ours_rewardsAreClaimed() external {
        ours.fundRewardPool(5 ether);
        _charge(DRIVER, 100, 100 minutes);
        ours.claim(DRIVER);
        ours.claim(STATION_OWNER);

        vm.assertEq(ours.balanceOf(DRIVER), 902 ether, "the driver");
        vm.assertEq(ours.balanceOf(STATION_OWNER), 1103 ether, "the station's owner");
    }

    function test_F04_v1_shortSessionsAreFree() external {
        for (uint256 i = 0; i < 10; ++i) _chargeOn(v1, DRIVER, 1, 57);
        vm.assertEq(v1.balanceOf(DRIVER), 1000 ether, "the driver, after 570 seconds");
    }

    function test_F04_ours_everySecondIsBilled() external {
        for (uint256 i = 0; i < 10; ++i) _charge(DRIVER, 1, 57);
        vm.assertEq(ours.balanceOf(DRIVER), 990.5 ether, "the driver, after 570 seconds");
    }

    function test_reconstructionRefusesARealChain() external {
        vm.chainId(1);
        vm.expectRevert("A reconstruction, for tests only");
        new ChargeCoinV1(OWNER, OWNER);
    }
}
