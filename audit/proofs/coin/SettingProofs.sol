// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Tariff} from "../../../contracts/interfaces/ITariffs.sol";
import {Coin} from "../../support/Shipped.sol";
import {COIN, CoinStorage} from "../support/CoinStorage.sol";
import {CoinProof, Step} from "./CoinProof.sol";

/// @title The functions that move no money. They name no account, so the step shows that they change none
contract SettingProofs is CoinProof {
    Coin private constant CHG = Coin(COIN);

    function check_acceptOwnership() external proof {
        _prove(_newStep(), abi.encodeCall(CHG.acceptOwnership, ()));
    }

    function check_renounceOwnership() external proof {
        _prove(_newStep(), abi.encodeCall(CHG.renounceOwnership, ()));
    }

    function check_transferOwnership(address account) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.transferOwnership, (account)));
    }

    function check_setOracle(address account) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.setOracle, (account)));
    }

    function check_setRegistrar(address account) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.setRegistrar, (account)));
    }

    function check_pause() external proof {
        _prove(_newStep(), abi.encodeCall(CHG.pause, ()));
    }

    function check_unpause() external proof {
        _prove(_newStep(), abi.encodeCall(CHG.unpause, ()));
    }

    function check_setRewardRates(uint16 driverBps, uint16 stationBps) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.setRewardRates, (driverBps, stationBps)));
    }

    function check_setDailyRewardBudget(uint80 budget) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.setDailyRewardBudget, (budget)));
    }

    function check_cancelNonce(uint64 nonce) external proof {
        _prove(_newStep(), abi.encodeCall(CHG.cancelNonce, (nonce)));
    }

    /// @dev Halmos needs longer than usual to see that the new tariff's slots hold no old string to clear in a loop.
    /// @custom:halmos --solver-timeout-branching 30s
    function check_createTariff(Tariff calldata tariff) external proof {
        Step memory step = _newStep();
        unchecked {
            step.keys.tariffId = CoinStorage.tariffCount() + 1;
        }
        _prove(step, abi.encodeCall(CHG.createTariff, (tariff)));
    }

    function check_admitStation(bytes32 id, address owner, uint24 ratedPowerW, uint32 tariffId) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.admitStation, (id, owner, ratedPowerW, tariffId)));
    }

    function check_setStationRatedPower(bytes32 id, uint24 ratedPowerW) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.setStationRatedPower, (id, ratedPowerW)));
    }

    function check_setStationSuspended(bytes32 id, bool suspended) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.setStationSuspended, (id, suspended)));
    }

    function check_setStationTariff(bytes32 id, uint32 tariffId) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.setStationTariff, (id, tariffId)));
    }

    function check_setStationActive(bytes32 id, bool active) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.setStationActive, (id, active)));
    }

    function check_transferStation(bytes32 id, address newOwner) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.transferStation, (id, newOwner)));
    }

    function check_acceptStation(bytes32 id) external proof {
        _prove(_stationStep(id), abi.encodeCall(CHG.acceptStation, (id)));
    }

    function _prove(Step memory step, bytes memory data) private {
        _run(step, data);
        _example(true);
    }

    function _stationStep(bytes32 stationId) private pure returns (Step memory step) {
        step = _newStep();
        step.keys.stationId = stationId;
    }
}
