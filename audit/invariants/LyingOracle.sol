// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {DepositReport} from "../../contracts/interfaces/IDeposits.sol";
import {Report} from "../../contracts/interfaces/IPrepayments.sol";
import {Usage} from "../../contracts/interfaces/ITariffs.sol";
import {World} from "./World.sol";

/// @title An oracle that invents sessions, inflates them to the limit and past it, and reports them again
abstract contract LyingOracle is World {
    DepositReport[] private _depositReports;

    function stop(uint256 seed) external action(seed) {
        if (_orders.length == 0) return;
        uint256 index = _anyOrder();
        (uint96 prepayment, , uint32 startedAt, uint32 expiry) = coin.getSession(_sessionId(index));
        bytes32 stationId = _orders[index].order.stationId;
        if (prepayment == 0 || clock >= expiry) {
            _may(coin.oracle(), abi.encodeCall(coin.stopCharging, (_dubiousReport(index))));
        } else {
            Report memory report = Report(_sessionId(index), stationId, _possible(stationId, clock - startedAt), 0);
            _must(coin.oracle(), abi.encodeCall(coin.stopCharging, (report)));
        }
    }

    function stopBatch(uint256 seed) external action(seed) {
        if (_orders.length == 0) return;
        Report[] memory batch = new Report[](1 + _roll(4));
        for (uint256 i = 0; i < batch.length; ++i) batch[i] = _dubiousReport(_anyOrder());
        _must(coin.oracle(), abi.encodeCall(coin.stopChargingBatch, (batch)));
    }

    function settleDeposits(uint256 seed) external action(seed) {
        DepositReport[] memory batch = new DepositReport[](1 + _roll(6));
        for (uint256 i = 0; i < batch.length; ++i) {
            bool repeats = _depositReports.length != 0 && _oneIn(5);
            batch[i] = repeats ? _depositReports[_roll(_depositReports.length)] : _inventDepositReport();
        }
        _must(coin.oracle(), abi.encodeCall(coin.settleDepositBatch, (batch)));
    }

    function _dubiousReport(uint256 index) private returns (Report memory report) {
        report.sessionId = _sessionId(index);
        report.stationId = _oneIn(6) ? _anyStation() : _orders[index].order.stationId;
        (uint96 prepayment, , uint32 startedAt, ) = coin.getSession(report.sessionId);
        report.usage = _dubious(report.stationId, prepayment == 0 ? 0 : clock - startedAt);
    }

    function _inventDepositReport() private returns (DepositReport memory report) {
        uint256 elapsedSeconds = _upTo(_oneIn(5) ? 72 hours : 1 hours);
        report.driver = _people[_roll(DRIVERS + 1)];
        report.number = uint64(_depositReports.length);
        report.stationId = _anyStation();
        report.startedAt = _oneIn(20) ? clock + 1 : uint32(clock - elapsedSeconds);
        report.usage = _dubious(report.stationId, elapsedSeconds);
        _depositReports.push(report);
    }

    function _dubious(bytes32 stationId, uint256 elapsedSeconds) private returns (Usage memory usage) {
        usage = _possible(stationId, elapsedSeconds);
        uint256 lie = _roll(12);
        if (lie == 0) usage.idleSeconds = type(uint32).max;
        if (lie == 1) usage.energyWh = type(uint32).max;
        if (lie == 2) usage.offPeakWh = usage.energyWh + 1;
    }

    /// @dev Anything up to the documented bounds, which the contract must accept.
    function _possible(bytes32 stationId, uint256 elapsedSeconds) private returns (Usage memory usage) {
        uint256 mostSeconds = elapsedSeconds + 60;
        usage.chargingSeconds = uint32(_upTo(mostSeconds));
        usage.idleSeconds = uint32(_upTo(mostSeconds - usage.chargingSeconds));
        usage.energyWh = uint32(_upTo((mostSeconds * coin.getStation(stationId).ratedPowerW * 105) / 360_000));
        usage.offPeakWh = uint32(_upTo(usage.energyWh));
    }
}
