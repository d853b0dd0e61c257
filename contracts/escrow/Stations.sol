// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IStations, Station} from "../interfaces/IStations.sol";
import {Calendar} from "../libraries/Calendar.sol";
import {History} from "../libraries/History.sol";
import {Roles} from "./Roles.sol";
import {Tariffs} from "./Tariffs.sol";

abstract contract Stations is IStations, Roles, Tariffs {
    using History for History.Change[];

    /// @dev All that a session needs of its station, in one slot.
    struct Terms {
        address owner;
        /// @dev A short alias of the station's id, for a session's slot. Counts from 1.
        uint24 number;
        uint24 ratedPowerW;
        /// @dev Zero while the station takes no sessions.
        uint32 openTariffId;
        /// @dev The last day on which `openTariffId` was set. A session that began later needs no history.
        uint16 changedDay;
    }

    struct Settings {
        address pendingOwner;
        uint32 tariffId;
        bool active;
        bool suspended;
        History.Change[] openTariffHistory;
    }

    uint24 private _stationCount;
    mapping(bytes32 stationId => Terms) private _terms;
    mapping(bytes32 stationId => Settings) private _settings;

    /// @inheritdoc IStations
    function admitStation(
        bytes32 stationId,
        address stationOwner,
        uint24 ratedPowerW,
        uint32 tariffId
    ) external onlyRegistrar {
        Terms storage terms = _terms[stationId];
        require(terms.owner == address(0), StationAlreadyAdmitted(stationId));
        require(stationOwner != address(0) && stationOwner != address(this), InvalidStationOwner(stationOwner));
        require(ratedPowerW != 0, ZeroRatedPower());
        _requireTariff(tariffId);

        terms.owner = stationOwner;
        terms.number = ++_stationCount;
        terms.ratedPowerW = ratedPowerW;
        Settings storage settings = _settings[stationId];
        settings.tariffId = tariffId;
        settings.active = true;

        emit StationAdmitted(stationId, stationOwner, ratedPowerW);
        _publishTerms(stationId);
    }

    /// @inheritdoc IStations
    function setStationRatedPower(bytes32 stationId, uint24 ratedPowerW) external onlyRegistrar {
        _requireStation(stationId);
        require(ratedPowerW != 0, ZeroRatedPower());
        _terms[stationId].ratedPowerW = ratedPowerW;
        emit StationRatedPowerSet(stationId, ratedPowerW);
    }

    /// @inheritdoc IStations
    function setStationSuspended(bytes32 stationId, bool suspended) external onlyRegistrar {
        _requireStation(stationId);
        _settings[stationId].suspended = suspended;
        _publishTerms(stationId);
    }

    /// @inheritdoc IStations
    function setStationTariff(bytes32 stationId, uint32 tariffId) external {
        _requireStationOwner(stationId);
        _requireTariff(tariffId);
        _settings[stationId].tariffId = tariffId;
        _publishTerms(stationId);
    }

    /// @inheritdoc IStations
    function setStationActive(bytes32 stationId, bool active) external {
        _requireStationOwner(stationId);
        _settings[stationId].active = active;
        _publishTerms(stationId);
    }

    /// @inheritdoc IStations
    function transferStation(bytes32 stationId, address newOwner) external {
        _requireStationOwner(stationId);
        _settings[stationId].pendingOwner = newOwner;
        emit StationTransferStarted(stationId, newOwner);
    }

    /// @inheritdoc IStations
    function acceptStation(bytes32 stationId) external {
        Settings storage settings = _settings[stationId];
        require(msg.sender == settings.pendingOwner, NotPendingStationOwner(stationId, msg.sender));

        settings.pendingOwner = address(0);
        _terms[stationId].owner = msg.sender;

        emit StationTransferred(stationId, msg.sender);
    }

    /// @inheritdoc IStations
    function getStation(bytes32 stationId) external view returns (Station memory) {
        Terms storage terms = _terms[stationId];
        Settings storage settings = _settings[stationId];
        return
            Station({
                owner: terms.owner,
                pendingOwner: settings.pendingOwner,
                tariffId: settings.tariffId,
                ratedPowerW: terms.ratedPowerW,
                active: settings.active,
                suspended: settings.suspended
            });
    }

    function _termsOf(bytes32 stationId) internal view returns (Terms storage) {
        return _terms[stationId];
    }

    /// @dev The present owner and rated power, and the tariff at `moment`: zero if the station took no sessions then.
    function _termsAt(
        bytes32 stationId,
        uint256 moment
    ) internal view returns (address stationOwner, uint24 ratedPowerW, uint32 tariffId) {
        Terms storage terms = _terms[stationId];
        (stationOwner, ratedPowerW, tariffId) = (terms.owner, terms.ratedPowerW, terms.openTariffId);
        if (terms.changedDay >= moment / 1 days) tariffId = _settings[stationId].openTariffHistory.valueAt(moment);
    }

    function _publishTerms(bytes32 stationId) private {
        Settings storage settings = _settings[stationId];
        uint32 openTariffId = settings.active && !settings.suspended ? settings.tariffId : 0;

        Terms storage terms = _terms[stationId];
        terms.openTariffId = openTariffId;
        terms.changedDay = Calendar.today();
        settings.openTariffHistory.record(Calendar.nowSeconds(), openTariffId);

        emit StationTermsSet(stationId, settings.tariffId, settings.active, settings.suspended);
    }

    function _requireStation(bytes32 stationId) private view {
        require(_terms[stationId].owner != address(0), UnknownStation(stationId));
    }

    function _requireStationOwner(bytes32 stationId) private view {
        require(msg.sender == _terms[stationId].owner, NotStationOwner(stationId, msg.sender));
    }
}
