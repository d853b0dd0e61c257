// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IDeposits} from "../../contracts/interfaces/IDeposits.sol";
import {IEarnings} from "../../contracts/interfaces/IEarnings.sol";
import {IPrepayments} from "../../contracts/interfaces/IPrepayments.sol";
import {Bill, ISettlement} from "../../contracts/interfaces/ISettlement.sol";
import {Usage} from "../../contracts/interfaces/ITariffs.sol";
import {Log} from "../support/Cheatcodes.sol";

/// @title A second set of books, kept from what people signed and from events, never from the contract's storage
abstract contract Books {
    struct Caps {
        uint256 sessionCap;
        uint256 dailyCap;
    }

    /// @dev What a person should hold in their wallet, their open prepayments and their deposit together.
    mapping(address person => uint256) public funds;
    /// @dev Earnings and rewards that they have not claimed.
    mapping(address person => uint256) public credit;
    uint256 public overcharges;
    uint256 public repeatedEndings;

    mapping(bytes32 sessionId => uint256) internal _signedPrepayment;
    mapping(address driver => Caps) internal _signedCaps;
    mapping(address driver => Caps) internal _capsUnderNotice;
    mapping(address driver => mapping(uint256 day => uint256)) private _spent;
    mapping(bytes32 sessionId => bool) private _ended;

    function _book(Log memory log) internal {
        bytes32 kind = log.topics[0];
        if (kind == ISettlement.SessionSettled.selector) {
            _bookSettlement(log);
        } else if (kind == IPrepayments.SessionReclaimed.selector) {
            _end(log.topics[1]);
        } else if (kind == IDeposits.DepositWithdrawn.selector) {
            address driver = _toAddress(log.topics[1]);
            _signedCaps[driver] = _capsUnderNotice[driver];
        } else if (kind == IEarnings.Claimed.selector) {
            address person = _toAddress(log.topics[1]);
            funds[person] += credit[person];
            credit[person] = 0;
        }
    }

    /// @dev Counts that the campaign got somewhere.
    function _reach(bytes32 what) internal virtual;

    function _bookSettlement(Log memory log) private {
        (bytes32 sessionId, address driver) = (log.topics[1], _toAddress(log.topics[2]));
        (address stationOwner, , , Bill memory bill) = abi.decode(log.data, (address, uint32, Usage, Bill));
        _end(sessionId);
        funds[driver] -= bill.cost;
        credit[driver] += bill.driverReward;
        credit[stationOwner] += bill.cost + bill.stationReward;
        if (bill.cost == 0) return;

        if (bill.stationReward != 0) _reach("rewards paid");
        if (bill.driverReward == 0 && driver != stationOwner) _reach("rewards withheld");
        if (driver == stationOwner) _reach("own station");
        if (_signedPrepayment[sessionId] != 0) {
            if (bill.cost > _signedPrepayment[sessionId]) ++overcharges;
            _reach(bill.shortfall == 0 ? bytes32("prepayment refunded") : bytes32("prepayment overrun"));
        } else {
            _bookDepositCost(driver, bill.cost);
        }
    }

    function _bookDepositCost(address driver, uint256 cost) private {
        Caps storage caps = _signedCaps[driver];
        uint256 spentToday = (_spent[driver][block.timestamp / 1 days] += cost);
        if (cost > caps.sessionCap || spentToday > caps.dailyCap) ++overcharges;
        if (cost == caps.sessionCap) _reach("session cap met");
        if (spentToday == caps.dailyCap) _reach("daily cap met");
    }

    function _end(bytes32 sessionId) private {
        if (_ended[sessionId]) ++repeatedEndings;
        _ended[sessionId] = true;
    }

    function _toAddress(bytes32 topic) private pure returns (address) {
        return address(uint160(uint256(topic)));
    }
}
