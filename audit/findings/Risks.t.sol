// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {DepositReport, TopUp, Withdrawal} from "../../contracts/interfaces/IDeposits.sol";
import {Report} from "../../contracts/interfaces/IPrepayments.sol";
import {ISettlement} from "../../contracts/interfaces/ISettlement.sol";
import {Tariff, Usage} from "../../contracts/interfaces/ITariffs.sol";
import {vm} from "../support/Cheatcodes.sol";
import {START} from "../support/Shipped.sol";
import {Twins} from "./Twins.sol";

/// @title What can still go wrong on ours, and how far. See audit/risks.md
contract RemainingRisks is Twins {
    uint64 private _number;

    function test_R01_stolenOwnerKeyTakesFourDailyCapsAndNoPrepayment() external {
        (address thief, address thiefRegistrar) = (address(0xBAD), address(0xBAD2));
        _deposit();
        bytes32 prepaid = _start(BYSTANDER, 100);
        Tariff memory ruinous;
        ruinous.startFee = type(uint80).max;
        uint32 tariffId = ours.createTariff(ruinous);
        vm.prank(OWNER);
        ours.setOracle(thief);
        vm.prank(OWNER);
        ours.setRegistrar(thiefRegistrar);
        vm.prank(thiefRegistrar);
        ours.admitStation("fake", thief, 1, tariffId);

        vm.expectPartialRevert(ISettlement.SettlementRefused.selector);
        vm.prank(thief);
        ours.stopCharging(Report(prepaid, "fake", Usage(0, 0, 1, 0), 0));
        _giveNotice();
        for (uint256 hour = 0; hour < 72; ++hour) {
            _settle("fake", uint32(START + hour * 1 hours), 1);
            _wait(1 hours);
        }
        ours.completeWithdrawal(DRIVER);
        ours.reclaim(prepaid);
        ours.claim(thief);

        vm.assertEq(ours.balanceOf(thief), 4 * 50 ether, "the thief");
        vm.assertEq(ours.balanceOf(DRIVER), 800 ether, "the depositor");
        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the prepaying driver");
    }

    function test_R02_pauseDoesNotStopADepositSession() external {
        _deposit();
        vm.prank(OWNER);
        ours.pause();
        _wait(20 minutes);
        _settle(STATION_ID, START + 10 minutes, 10 minutes);
        vm.assertEq(ours.getDeposit(DRIVER).balance, 490 ether, "the deposit");
    }

    function test_R03_oldNoticeOutrunsANewSession() external {
        _deposit();
        _giveNotice();
        _wait(365 days + 10 minutes);
        ours.completeWithdrawal(DRIVER);
        _settle(STATION_ID, START + 365 days, 10 minutes);

        (uint256 earnings, ) = ours.claimable(STATION_OWNER);
        vm.assertEq(earnings, 0, "the station's earnings");
        vm.assertEq(ours.balanceOf(DRIVER), 1000 ether, "the driver");
    }

    function test_R04_tariffOfTheSameSecondPricesADepositSession() external {
        _deposit();
        vm.prank(STATION_OWNER);
        ours.setStationTariff(STATION_ID, 1);
        _wait(5 minutes);
        _settle(STATION_ID, START, 5 minutes);
        vm.assertEq(ours.getDeposit(DRIVER).balance, 485 ether, "the deposit, at 3 CHG a minute");
    }

    function test_R05_lowerRatedPowerVoidsAnOpenSession() external {
        bytes32 sessionId = _start(DRIVER, 100);
        _wait(1 hours);
        vm.prank(REGISTRAR);
        ours.setStationRatedPower(STATION_ID, 1);

        vm.expectPartialRevert(ISettlement.SettlementRefused.selector);
        vm.prank(ORACLE);
        ours.stopCharging(Report(sessionId, STATION_ID, Usage(7000, 0, 1 hours, 0), 0));
        _wait(72 hours);
        ours.reclaim(sessionId);
        vm.assertEq(ours.balanceOf(DRIVER), 1000 ether, "the driver");
    }

    function test_R06_after2106APrepaymentReturnsButNoNoticeCanBeGiven() external {
        _deposit();
        bytes32 sessionId = _start(BYSTANDER, 100);
        vm.warp(type(uint32).max);
        vm.expectRevert(abi.encodeWithSignature("Panic(uint256)", 0x11));
        _giveNotice();

        _wait(1);
        ours.reclaim(sessionId);
        vm.assertEq(ours.balanceOf(BYSTANDER), 1000 ether, "the prepaying driver");
    }

    /// @dev 500 CHG, capped at 30 a session and 50 a day.
    function _deposit() private {
        vm.prank(DRIVER);
        ours.topUpDeposit(TopUp(DRIVER, 500 ether, 30 ether, 50 ether, type(uint32).max, 100), "");
    }

    function _giveNotice() private {
        vm.prank(DRIVER);
        ours.requestWithdrawal(Withdrawal(DRIVER, type(uint80).max, 0, 0, type(uint32).max, 101), "");
    }

    function _settle(bytes32 stationId, uint32 startedAt, uint32 chargingSeconds) private {
        DepositReport[] memory reports = new DepositReport[](1);
        reports[0] = DepositReport(DRIVER, ++_number, stationId, startedAt, Usage(0, 0, chargingSeconds, 0), 0);
        vm.prank(ours.oracle());
        ours.settleDepositBatch(reports);
    }
}
