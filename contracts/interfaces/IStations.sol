// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice A station takes new sessions while it is `active` (its owner's switch) and not `suspended` (the
/// registrar's).
struct Station {
    address owner;
    address pendingOwner;
    uint32 tariffId;
    uint24 ratedPowerW;
    bool active;
    bool suspended;
}

/// @title The register of stations
/// @dev By convention a station's id is the keccak256 of its OCPP identity. No change here affects the tariff of a
/// session that has begun.
interface IStations {
    event StationAdmitted(bytes32 indexed stationId, address indexed owner, uint24 ratedPowerW);
    event StationTermsSet(bytes32 indexed stationId, uint32 tariffId, bool active, bool suspended);
    event StationRatedPowerSet(bytes32 indexed stationId, uint24 ratedPowerW);
    event StationTransferStarted(bytes32 indexed stationId, address indexed pendingOwner);
    event StationTransferred(bytes32 indexed stationId, address indexed owner);

    error StationAlreadyAdmitted(bytes32 stationId);
    error UnknownStation(bytes32 stationId);
    error InvalidStationOwner(address owner);
    error NotStationOwner(bytes32 stationId, address caller);
    error NotPendingStationOwner(bytes32 stationId, address caller);
    error ZeroRatedPower();

    /// @notice Admits a station, active from now. Registrar only.
    function admitStation(bytes32 stationId, address stationOwner, uint24 ratedPowerW, uint32 tariffId) external;

    /// @notice Corrects the rated power, which bounds every later report. Registrar only.
    function setStationRatedPower(bytes32 stationId, uint24 ratedPowerW) external;

    /// @notice Bars a station from new sessions, whatever its owner sets, or lifts the bar. Registrar only.
    function setStationSuspended(bytes32 stationId, bool suspended) external;

    /// @notice Points the station to another tariff. Orders signed for the old one are refused. Station owner only.
    function setStationTariff(bytes32 stationId, uint32 tariffId) external;

    /// @notice Closes the station to new sessions, or opens it. Station owner only.
    function setStationActive(bytes32 stationId, bool active) external;

    /// @notice Offers the station to `newOwner`; zero withdraws the offer. Station owner only.
    function transferStation(bytes32 stationId, address newOwner) external;

    /// @notice Takes an offered station. Sessions settled from now on pay the caller; past earnings do not move.
    function acceptStation(bytes32 stationId) external;

    /// @notice A station, or all zeros if it was never admitted.
    function getStation(bytes32 stationId) external view returns (Station memory);
}
