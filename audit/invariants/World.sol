// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IPrepayments, SignedOrder} from "../../contracts/interfaces/IPrepayments.sol";
import {ISettlement} from "../../contracts/interfaces/ISettlement.sol";
import {Log, vm} from "../support/Cheatcodes.sol";
import {Coin, deployShipped, START} from "../support/Shipped.sol";
import {Books} from "./Books.sol";

/// @title What all handlers share: the people, the clock, the dice, and the two ways to call the contract
abstract contract World is Books {
    /// @dev People have the keys 1 to 6. The first four drive, and the last three own the first stations.
    uint256 internal constant PEOPLE = 6;
    uint256 internal constant DRIVERS = 4;
    address internal constant STRANGER = address(0x5757);

    Coin public coin;
    uint32 public clock = START;
    address[] internal _people;
    SignedOrder[] internal _orders;
    uint256 internal _stationCount;
    uint32 internal _tariffCount = 2;
    uint64 internal _nonce;

    uint256 private _dice;
    uint160 private _lastKey = 0x1000;
    bytes32[] private _reached;
    mapping(bytes32 what => uint256) private _timesReached;

    /// @dev Every action rolls its choices from one fuzzed number, and takes up to ten minutes.
    modifier action(uint256 seed) {
        _dice = seed;
        _wait(_roll(10 minutes));
        _;
    }

    constructor() {
        vm.warp(clock);
        coin = deployShipped(address(this), address(this));
        coin.setOracle(_newKey());
        coin.setRegistrar(_newKey());
        coin.fundRewardPool(20 ether);
        for (uint256 key = 1; key <= PEOPLE; ++key) {
            address person = vm.addr(key);
            _people.push(person);
            funds[person] = 5000 ether;
            coin.transfer(person, 5000 ether);
            if (key < DRIVERS) continue;
            vm.prank(coin.registrar());
            coin.admitStation(bytes32(_stationCount++), person, 50_000, uint32(1 + (key % 2)));
        }
    }

    function people() external view returns (address[] memory) {
        return _people;
    }

    /// @notice Every prepaid session that a driver has signed for, whatever became of it.
    function sessions() external view returns (bytes32[] memory ids) {
        ids = new bytes32[](_orders.length);
        for (uint256 i = 0; i < ids.length; ++i) ids[i] = _sessionId(i);
    }

    /// @notice How often this run got to each function, error, refusal and outcome, one a line.
    function reached() external view returns (string memory lines) {
        for (uint256 i = 0; i < _reached.length; ++i) {
            bytes32 what = _reached[i];
            lines = string.concat(lines, vm.toString(what), " ", vm.toString(_timesReached[what]), "\n");
        }
    }

    /// @dev A call that the rules allow. If it reverts, so does the handler, and the campaign fails.
    function _must(address caller, bytes memory data) internal {
        (bool success, bytes memory reply) = _may(caller, data);
        if (!success) LowLevelCall.bubbleRevert(reply);
    }

    /// @dev An attack. The contract may refuse it; the invariants judge whatever gets through.
    function _may(address caller, bytes memory data) internal returns (bool success, bytes memory reply) {
        vm.recordLogs();
        vm.prank(caller);
        (success, reply) = address(coin).call(data);
        Log[] memory logs = vm.getRecordedLogs();
        _reach(bytes4(success ? data : reply));
        if (!success) return (false, reply);

        for (uint256 i = 0; i < logs.length; ++i) {
            if (logs[i].emitter != address(coin)) continue;
            bytes32 kind = logs[i].topics[0];
            bool skipped = kind == IPrepayments.StartSkipped.selector || kind == ISettlement.SettlementSkipped.selector;
            if (skipped) _reach(bytes32(logs[i].data));
            if (kind == ISettlement.SessionSettled.selector && coin.paused()) _reach("settled while paused");
            _book(logs[i]);
        }
    }

    function _reach(bytes32 what) internal override {
        if (_timesReached[what]++ == 0) _reached.push(what);
    }

    function _wait(uint256 seconds_) internal {
        clock += uint32(seconds_);
        vm.warp(clock);
    }

    /// @dev A number below `bound`.
    function _roll(uint256 bound) internal returns (uint256) {
        _dice = uint256(keccak256(abi.encode(_dice)));
        return _dice % bound;
    }

    function _oneIn(uint256 odds) internal returns (bool) {
        return _roll(odds) == 0;
    }

    /// @dev Up to `most`, with both ends likely.
    function _upTo(uint256 most) internal returns (uint256) {
        if (_oneIn(6)) return _oneIn(2) ? 0 : most;
        return _roll(most + 1);
    }

    function _anyone() internal returns (address) {
        return _people[_roll(PEOPLE)];
    }

    function _anyStation() internal returns (bytes32) {
        return bytes32(_roll(_stationCount));
    }

    function _anyTariff() internal returns (uint32) {
        return uint32(1 + _roll(_tariffCount));
    }

    /// @dev Mostly one of the last few, which are likelier to be open. Needs at least one order.
    function _anyOrder() internal returns (uint256) {
        uint256 count = _orders.length;
        return count - 1 - _roll(count > 4 && !_oneIn(4) ? 4 : count);
    }

    function _newKey() internal returns (address) {
        return address(++_lastKey);
    }

    function _sessionId(uint256 index) internal view returns (bytes32) {
        return bytes32(abi.encodePacked(_orders[index].order.driver, uint32(0), _orders[index].order.nonce));
    }

    function _sign(uint256 key, bytes memory encodedStruct) internal view returns (bytes memory) {
        bytes32 digest = keccak256(abi.encodePacked("\x19\x01", coin.DOMAIN_SEPARATOR(), keccak256(encodedStruct)));
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, digest);
        return abi.encodePacked(r, s, v);
    }
}
