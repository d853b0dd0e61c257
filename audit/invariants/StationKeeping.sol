// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Tariff} from "../../contracts/interfaces/ITariffs.sol";
import {World} from "./World.sol";

/// @title Station owners and a registrar who change everything they can while sessions are open
abstract contract StationKeeping is World {
    function changeTariff(uint256 seed) external action(seed) {
        bytes32 stationId = _anyStation();
        address stationOwner = coin.getStation(stationId).owner;
        uint256 most = _oneIn(4) ? type(uint80).max : 2 ether;
        Tariff memory tariff;
        tariff.startFee = uint80(_upTo(most));
        tariff.perKwh = uint80(_upTo(most));
        tariff.perMinute = uint80(_upTo(most));
        tariff.offPeakPerKwh = uint80(_upTo(most));
        tariff.idlePerMinute = uint80(_upTo(most));
        tariff.idleGraceSeconds = uint32(_upTo(1 hours));
        tariff.offPeakEndMinute = uint16(_upTo(1439));

        _must(stationOwner, abi.encodeCall(coin.createTariff, (tariff)));
        ++_tariffCount;
        _must(stationOwner, abi.encodeCall(coin.setStationTariff, (stationId, _anyTariff())));
    }

    function manageStation(uint256 seed) external action(seed) {
        bytes32 stationId = _anyStation();
        address stationOwner = coin.getStation(stationId).owner;
        if (_oneIn(2)) return _must(stationOwner, abi.encodeCall(coin.setStationActive, (stationId, !_oneIn(4))));

        address buyer = _anyone();
        _must(stationOwner, abi.encodeCall(coin.transferStation, (stationId, buyer)));
        _must(buyer, abi.encodeCall(coin.acceptStation, (stationId)));
    }

    function register(uint256 seed) external action(seed) {
        address registrar = coin.registrar();
        uint24 ratedPowerW = uint24(1 + _upTo(400_000));
        uint256 choice = _roll(3);
        if (choice == 0) {
            bytes32 stationId = bytes32(_stationCount++);
            _must(registrar, abi.encodeCall(coin.admitStation, (stationId, _anyone(), ratedPowerW, _anyTariff())));
        } else if (choice == 1) {
            _must(registrar, abi.encodeCall(coin.setStationRatedPower, (_anyStation(), ratedPowerW)));
        } else {
            _must(registrar, abi.encodeCall(coin.setStationSuspended, (_anyStation(), _oneIn(4))));
        }
    }
}
