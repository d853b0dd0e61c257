// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ITariffs, Tariff, Usage} from "../interfaces/ITariffs.sol";
import {Pricing} from "../libraries/Pricing.sol";

abstract contract Tariffs is ITariffs {
    uint16 private constant MINUTES_PER_DAY = 1440;
    uint256 private constant MAX_TIME_ZONE_BYTES = 64;

    uint32 private _tariffCount;
    mapping(uint32 tariffId => Tariff) private _tariffs;

    /// @inheritdoc ITariffs
    function createTariff(Tariff calldata tariff) external returns (uint32 tariffId) {
        require(
            tariff.offPeakStartMinute < MINUTES_PER_DAY && tariff.offPeakEndMinute < MINUTES_PER_DAY,
            InvalidOffPeakWindow(tariff.offPeakStartMinute, tariff.offPeakEndMinute)
        );
        uint256 zoneBytes = bytes(tariff.timeZone).length;
        require(zoneBytes <= MAX_TIME_ZONE_BYTES, TimeZoneTooLong(zoneBytes));

        return _addTariff(tariff);
    }

    /// @inheritdoc ITariffs
    function getTariff(uint32 tariffId) external view returns (Tariff memory) {
        _requireTariff(tariffId);
        return _tariffs[tariffId];
    }

    /// @inheritdoc ITariffs
    function calculateEstimatedCost(uint32 tariffId, Usage calldata usage) external view returns (uint256) {
        _requireTariff(tariffId);
        require(usage.offPeakWh <= usage.energyWh, OffPeakExceedsEnergy(usage.offPeakWh, usage.energyWh));
        return _priceDown(tariffId, usage);
    }

    function _addTariff(Tariff memory tariff) internal returns (uint32 tariffId) {
        tariffId = ++_tariffCount;
        _tariffs[tariffId] = tariff;
        emit TariffCreated(tariffId, tariff);
    }

    function _priceDown(uint32 tariffId, Usage calldata usage) internal view returns (uint256) {
        return Pricing.priceDown(_tariffs[tariffId], usage);
    }

    function _requireTariff(uint32 tariffId) internal view {
        require(tariffId != 0 && tariffId <= _tariffCount, UnknownTariff(tariffId));
    }
}
