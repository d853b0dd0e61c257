// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Deposit, TopUp, Withdrawal} from "../../contracts/interfaces/IDeposits.sol";
import {World} from "./World.sol";

/// @title Drivers who keep a deposit, and a stranger who tries to sign for them
abstract contract Depositing is World {
    bytes32 private constant TOP_UP = keccak256(
        "TopUp(address driver,uint80 amount,uint80 sessionCap,uint80 dailyCap,uint32 deadline,uint64 nonce)"
    );
    bytes32 private constant WITHDRAWAL = keccak256(
        "Withdrawal(address driver,uint80 amount,uint80 sessionCap,uint80 dailyCap,uint32 deadline,uint64 nonce)"
    );

    function topUp(uint256 seed) external action(seed) {
        if (coin.paused()) return;
        uint256 key = 1 + _roll(DRIVERS);
        address driver = _people[key - 1];
        Deposit memory deposit = coin.getDeposit(driver);
        TopUp memory request = TopUp({
            driver: driver,
            amount: uint80(_upTo(Math.min(500 ether, coin.balanceOf(driver)))),
            sessionCap: deposit.sessionCap + uint80(_upTo(30 ether)),
            dailyCap: deposit.dailyCap + uint80(_upTo(60 ether)),
            deadline: clock,
            nonce: ++_nonce
        });
        if (_oneIn(6)) {
            _may(STRANGER, abi.encodeCall(coin.topUpDeposit, (request, _sign(key + 1, abi.encode(TOP_UP, request)))));
            return;
        }
        _signedCaps[driver] = Caps(request.sessionCap, request.dailyCap);
        if (_oneIn(2)) _must(driver, abi.encodeCall(coin.topUpDeposit, (request, "")));
        else _must(STRANGER, abi.encodeCall(coin.topUpDeposit, (request, _sign(key, abi.encode(TOP_UP, request)))));
    }

    function requestWithdrawal(uint256 seed) external action(seed) {
        uint256 key = 1 + _roll(DRIVERS);
        Withdrawal memory request = Withdrawal({
            driver: _people[key - 1],
            amount: uint80(_upTo(300 ether)),
            sessionCap: uint80(_upTo(60 ether)),
            dailyCap: uint80(_upTo(120 ether)),
            deadline: clock,
            nonce: ++_nonce
        });
        _capsUnderNotice[request.driver] = Caps(request.sessionCap, request.dailyCap);
        address caller = [request.driver, STRANGER, coin.oracle()][_roll(3)];
        bytes memory signature = caller == request.driver ? bytes("") : _sign(key, abi.encode(WITHDRAWAL, request));
        _must(caller, abi.encodeCall(coin.requestWithdrawal, (request, signature)));
    }

    function completeWithdrawal(uint256 seed) external action(seed) {
        address driver = _people[_roll(DRIVERS)];
        uint32 readyAt = coin.getDeposit(driver).pending.readyAt;
        bool agreed = _oneIn(3);
        bytes memory data = abi.encodeCall(coin.completeWithdrawal, (driver));
        if (readyAt != 0 && (agreed || clock >= readyAt)) _must(agreed ? coin.oracle() : STRANGER, data);
        else _may(driver, data);
    }
}
