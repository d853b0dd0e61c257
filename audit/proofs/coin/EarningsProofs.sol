// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IEarnings} from "../../../contracts/interfaces/IEarnings.sol";
import {CoinStorage} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {vm} from "../support/Halmos.sol";
import {CoinProof, Step} from "./CoinProof.sol";

contract EarningsProofs is CoinProof {
    using Fields for uint256;

    function check_fundRewardPool(uint96 amount) external proof {
        Step memory step = _newStep();
        step.keys.driver = step.caller;
        step.movesPool = true;
        _run(step, abi.encodeCall(IEarnings.fundRewardPool, (amount)));
        _example(step.later.pool > step.before.pool);
    }

    function check_claim(address account) external proof {
        Step memory step = _accountStep(account);
        _run(step, abi.encodeCall(IEarnings.claim, (account)));
        _example(step.later.wallet > step.before.wallet);
    }

    function check_claim_succeeds(address account) external proof {
        unchecked {
            uint256 owner = CoinStorage.ownerAccount(account);
            uint256 due = owner.earnings() + owner.ownerRewards() + CoinStorage.driverAccount(account).driverRewards();
            vm.assume(due != 0);

            Step memory step = _accountStep(account);
            _runToSuccess(step, abi.encodeCall(IEarnings.claim, (account)));

            _claim("pays", step.later.wallet == step.before.wallet + due);
            _example(step.later.wallet > step.before.wallet);
        }
    }

    function _accountStep(address account) private pure returns (Step memory step) {
        step = _newStep();
        step.keys.driver = account;
        step.keys.owner = account;
    }
}
