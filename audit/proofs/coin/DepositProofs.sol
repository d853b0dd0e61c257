// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {DepositReport, IDeposits, TopUp, Withdrawal} from "../../../contracts/interfaces/IDeposits.sol";
import {CoinStorage} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {vm} from "../support/Halmos.sol";
import {both, either, implies, lesser, onlyIf} from "../support/Logic.sol";
import {CoinProof, Step} from "./CoinProof.sol";

contract DepositProofs is CoinProof {
    using Fields for uint256;

    uint256 private constant NOTICE = 72 hours;

    function check_topUpDeposit(TopUp calldata topUp, bytes calldata signature) external proof {
        _assumeNoContractKey(topUp.driver, signature.length);
        Step memory step = _driverStep(topUp.driver);
        _run(step, abi.encodeCall(IDeposits.topUpDeposit, (topUp, signature)));
        _example(step.later.driver.deposit() > step.before.driver.deposit());
    }

    function check_requestWithdrawal(Withdrawal calldata withdrawal, bytes calldata signature) external proof {
        _assumeNoContractKey(withdrawal.driver, signature.length);
        Step memory step = _driverStep(withdrawal.driver);
        _run(step, abi.encodeCall(IDeposits.requestWithdrawal, (withdrawal, signature)));
        _example(step.later.wallet > step.before.wallet);
    }

    /// @dev The driver alone can give notice. An oracle that is its own driver needs none.
    function check_requestWithdrawal_succeeds(Withdrawal calldata withdrawal) external proof {
        Step memory step = _driverStep(withdrawal.driver);
        vm.assume(both(step.caller == withdrawal.driver, step.caller != CoinStorage.oracle()));
        vm.assume(!CoinStorage.isNonceUsed(withdrawal.driver, withdrawal.nonce));
        vm.assume(both(block.timestamp <= withdrawal.deadline, block.timestamp <= type(uint32).max - NOTICE));

        _runToSuccess(step, abi.encodeCall(IDeposits.requestWithdrawal, (withdrawal, "")));

        unchecked {
            _claim("pays", CoinStorage.withdrawalReadyAt(withdrawal.driver) == block.timestamp + NOTICE);
        }
        _claim("pays", CoinStorage.pendingWithdrawal(withdrawal.driver).amount() == withdrawal.amount);
        _example(CoinStorage.withdrawalReadyAt(withdrawal.driver) > block.timestamp);
    }

    function check_completeWithdrawal(address driver) external proof {
        Step memory step = _driverStep(driver);
        _run(step, abi.encodeCall(IDeposits.completeWithdrawal, (driver)));
        _example(step.later.wallet > step.before.wallet);
    }

    function check_completeWithdrawal_succeeds(address driver) external proof {
        uint256 readyAt = CoinStorage.withdrawalReadyAt(driver);
        uint256 asked = CoinStorage.pendingWithdrawal(driver).amount();
        vm.assume(both(readyAt != 0, block.timestamp >= readyAt));

        Step memory step = _driverStep(driver);
        _runToSuccess(step, abi.encodeCall(IDeposits.completeWithdrawal, (driver)));

        unchecked {
            _claim("pays", step.later.wallet == step.before.wallet + lesser(asked, step.before.driver.deposit()));
        }
        _example(step.later.wallet > step.before.wallet);
    }

    function check_settleDepositBatch(DepositReport calldata report) external proof {
        Step memory step = _driverStep(report.driver);
        step.keys.stationId = report.stationId;
        step.keys.owner = CoinStorage.stationOwner(report.stationId);
        step.countsSpending = true;
        step.movesPool = true;
        _hintOneMinute(report.usage, report.startedAt);
        uint256 caps = CoinStorage.caps(report.driver);
        bool wasSettled = CoinStorage.isNumberSettled(report.number);

        DepositReport[] memory batch = new DepositReport[](1);
        batch[0] = report;
        _run(step, abi.encodeCall(IDeposits.settleDepositBatch, (batch)));

        unchecked {
            uint256 cost = step.before.driver.deposit() - step.later.driver.deposit();
            uint256 spentToday = _spentToday(step.later.driver);
            _claim("limit", both(cost <= caps.sessionCap(), implies(cost != 0, spentToday <= caps.dailyCap())));
            _claim("limit", spentToday == _spentToday(step.before.driver) + cost);
            _claim("limit", both(step.later.wallet == step.before.wallet, CoinStorage.caps(report.driver) == caps));
            _claim("endsOnce", either(cost == 0, both(!wasSettled, CoinStorage.isNumberSettled(report.number))));
            _example(cost != 0);
        }
    }

    function _driverStep(address driver) private pure returns (Step memory step) {
        step = _newStep();
        step.keys.driver = driver;
    }

    function _spentToday(uint256 driver) private view returns (uint256) {
        return onlyIf(driver.spendingDay() == block.timestamp / 1 days, driver.spentOnDay());
    }
}
