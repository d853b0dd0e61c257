// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Order, Report} from "../../contracts/interfaces/IPrepayments.sol";
import {Usage} from "../../contracts/interfaces/ITariffs.sol";
import {vm} from "../support/Cheatcodes.sol";
import {Coin, deployShipped, START} from "../support/Shipped.sol";
import {ChargeCoinV1} from "../v1/ChargeCoinV1.sol";
import {PatchedV1} from "../v1/PatchedV1.sol";

/// @title The same scene on v1, on v1 as its audit would patch it, and on ours
/// @dev One station at 1 CHG a minute. Two drivers and the station's owner hold 1,000 CHG each. The pool is empty.
abstract contract Twins {
    address internal constant OWNER = address(0xA0);
    address internal constant REGISTRAR = address(0xA1);
    address internal constant ORACLE = address(0xA2);
    address internal constant STATION_OWNER = address(0xB0);
    address internal constant DRIVER = address(0xD0);
    address internal constant BYSTANDER = address(0xD1);
    string internal constant STATION = "station";
    bytes32 internal constant STATION_ID = keccak256(bytes(STATION));
    uint32 private constant NORMAL = 2;

    ChargeCoinV1 internal v1;
    PatchedV1 internal patched;
    Coin internal ours;
    uint64 private _nonce;

    function setUp() external {
        vm.warp(START);
        v1 = new ChargeCoinV1(address(this), OWNER);
        patched = new PatchedV1(address(this), OWNER);
        ours = deployShipped(address(this), OWNER);

        vm.prank(OWNER);
        v1.registerStation(STATION, STATION_OWNER, false);
        vm.prank(OWNER);
        patched.registerStation(STATION, STATION_OWNER, false);
        vm.prank(OWNER);
        ours.setOracle(ORACLE);
        vm.prank(OWNER);
        ours.setRegistrar(REGISTRAR);
        vm.prank(REGISTRAR);
        ours.admitStation(STATION_ID, STATION_OWNER, 22_000, NORMAL);

        IERC20[3] memory tokens = [IERC20(v1), patched, ours];
        for (uint256 i = 0; i < tokens.length; ++i) {
            tokens[i].transfer(DRIVER, 1000 ether);
            tokens[i].transfer(BYSTANDER, 1000 ether);
            tokens[i].transfer(STATION_OWNER, 1000 ether);
        }
    }

    function _wait(uint256 seconds_) internal {
        vm.warp(block.timestamp + seconds_);
    }

    function _startOn(ChargeCoinV1 old, address driver, uint256 prepaidChg) internal {
        vm.prank(driver);
        old.startCharging(string(abi.encode(driver)), STATION, prepaidChg);
    }

    function _stopOn(ChargeCoinV1 old, address driver) internal {
        vm.prank(driver);
        old.stopCharging(string(abi.encode(driver)));
    }

    function _chargeOn(ChargeCoinV1 old, address driver, uint256 prepaidChg, uint32 seconds_) internal {
        _startOn(old, driver, prepaidChg);
        _wait(seconds_);
        _stopOn(old, driver);
    }

    function _start(address driver, uint96 prepaidChg) internal returns (bytes32 sessionId) {
        Order memory order = Order(driver, STATION_ID, 1, NORMAL, prepaidChg * 1 ether, 0, type(uint32).max, ++_nonce);
        vm.prank(driver);
        return ours.startCharging(order, "");
    }

    function _stop(bytes32 sessionId, uint32 chargingSeconds) internal {
        vm.prank(ORACLE);
        ours.stopCharging(Report(sessionId, STATION_ID, Usage(0, 0, chargingSeconds, 0), 0));
    }

    function _charge(address driver, uint96 prepaidChg, uint32 seconds_) internal {
        bytes32 sessionId = _start(driver, prepaidChg);
        _wait(seconds_);
        _stop(sessionId, seconds_);
    }

    function _expectEmptyEscrow() internal {
        vm.expectPartialRevert(bytes4(keccak256("ERC20InsufficientBalance(address,uint256,uint256)")));
    }
}
