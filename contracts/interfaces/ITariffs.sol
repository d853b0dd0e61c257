// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice Prices, in base units. The off-peak window is in minutes after local midnight in `timeZone` (an IANA name).
/// It may cross midnight; equal ends mean that there is none, and all energy then costs `perKwh`.
struct Tariff {
    uint80 startFee;
    uint80 perKwh;
    uint80 perMinute;
    uint80 offPeakPerKwh;
    uint80 idlePerMinute;
    uint32 idleGraceSeconds;
    uint16 offPeakStartMinute;
    uint16 offPeakEndMinute;
    string timeZone;
}

/// @notice What a session used. `offPeakWh` is a part of `energyWh`.
struct Usage {
    uint32 energyWh;
    uint32 offPeakWh;
    uint32 chargingSeconds;
    uint32 idleSeconds;
}

/// @title Price lists that never change
interface ITariffs {
    event TariffCreated(uint32 indexed tariffId, Tariff tariff);

    error UnknownTariff(uint32 tariffId);
    error InvalidOffPeakWindow(uint16 startMinute, uint16 endMinute);
    error TimeZoneTooLong(uint256 length);
    error OffPeakExceedsEnergy(uint32 offPeakWh, uint32 energyWh);

    /// @notice Stores a tariff for good. Anyone may. Ids count from 1.
    function createTariff(Tariff calldata tariff) external returns (uint32 tariffId);

    /// @notice A tariff, by its id.
    function getTariff(uint32 tariffId) external view returns (Tariff memory);

    /// @notice What `usage` costs: the price that a settlement computes. Each line is rounded down, and time is billed
    /// by the second. No energy and no time cost nothing, not even the start fee.
    function calculateEstimatedCost(uint32 tariffId, Usage calldata usage) external view returns (uint256);
}
