// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IPrepayments, Order, Report, SignedOrder} from "../../../contracts/interfaces/IPrepayments.sol";
import {CoinStorage} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {vm} from "../support/Halmos.sol";
import {both, either, implies} from "../support/Logic.sol";
import {CoinProof, Step} from "./CoinProof.sol";

contract PrepaymentProofs is CoinProof {
    using Fields for uint256;

    function check_startCharging(Order calldata order, bytes calldata signature) external proof {
        _proveStart(order, signature.length, abi.encodeCall(IPrepayments.startCharging, (order, signature)));
    }

    function check_startChargingBatch(Order calldata order, bytes calldata signature) external proof {
        SignedOrder[] memory batch = new SignedOrder[](1);
        batch[0] = SignedOrder(order, signature);
        _proveStart(order, signature.length, abi.encodeCall(IPrepayments.startChargingBatch, (batch)));
    }

    function check_stopCharging(Report calldata report) external proof {
        Step memory step = _proveStop(report, abi.encodeCall(IPrepayments.stopCharging, (report)));
        _claim("endsOnce", _hasEnded(step));
    }

    function check_stopChargingBatch(Report calldata report) external proof {
        Report[] memory batch = new Report[](1);
        batch[0] = report;
        _proveStop(report, abi.encodeCall(IPrepayments.stopChargingBatch, (batch)));
    }

    function check_reclaim(bytes32 sessionId) external proof {
        Step memory step = _sessionStep(sessionId);
        _run(step, abi.encodeCall(IPrepayments.reclaim, (sessionId)));

        _claim("endsOnce", _hasEnded(step));
        _claim("limit", step.later.driver == step.before.driver);
        _example(_hasEnded(step));
    }

    function check_reclaim_succeeds(bytes32 sessionId) external proof {
        uint256 session = CoinStorage.session(sessionId);
        vm.assume(both(session.prepayment() != 0, block.timestamp >= session.expiry()));

        Step memory step = _sessionStep(sessionId);
        _runToSuccess(step, abi.encodeCall(IPrepayments.reclaim, (sessionId)));

        unchecked {
            _claim("pays", step.later.wallet == step.before.wallet + session.prepayment());
        }
        _example(step.later.wallet > step.before.wallet);
    }

    function _proveStart(Order calldata order, uint256 signatureBytes, bytes memory data) private {
        _assumeNoContractKey(order.driver, signatureBytes);
        Step memory step = _sessionStep(bytes32(bytes20(order.driver)) | bytes32(uint256(order.nonce)));
        step.keys.stationId = order.stationId;
        _run(step, data);

        bool opened = both(step.before.session.prepayment() == 0, step.later.session.prepayment() == order.prepayment);
        _claim("limit", either(opened, step.later.session == step.before.session));
        _claim("limit", step.later.driver == step.before.driver);
        _example(step.later.wallet < step.before.wallet);
    }

    function _proveStop(Report calldata report, bytes memory data) private returns (Step memory step) {
        step = _sessionStep(report.sessionId);
        step.keys.stationId = report.stationId;
        step.keys.owner = CoinStorage.stationOwner(report.stationId);
        step.movesPool = true;
        _hintOneMinute(report.usage, CoinStorage.session(report.sessionId).startedAt());
        _run(step, data);

        unchecked {
            uint256 cost = step.later.owner.earnings() - step.before.owner.earnings();
            _claim("limit", cost <= step.before.session.prepayment());
            _claim("limit", step.later.wallet >= step.before.wallet);
            _claim("limit", step.later.driver.deposit() == step.before.driver.deposit());
            _claim("endsOnce", implies(step.later.owner != step.before.owner, _hasEnded(step)));
            _example(both(cost != 0, step.later.wallet > step.before.wallet));
        }
    }

    function _sessionStep(bytes32 sessionId) private pure returns (Step memory step) {
        step = _newStep();
        step.keys.sessionId = sessionId;
        step.keys.driver = address(bytes20(sessionId));
    }

    function _hasEnded(Step memory step) private pure returns (bool) {
        return both(step.before.session.prepayment() != 0, step.later.session.prepayment() == 0);
    }
}
