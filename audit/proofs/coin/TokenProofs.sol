// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IChargeCoin} from "../../../contracts/interfaces/IChargeCoin.sol";
import {CoinStorage} from "../support/CoinStorage.sol";
import {CoinProof, Step} from "./CoinProof.sol";

contract TokenProofs is CoinProof {
    function check_transfer(address to, uint256 value) external proof {
        Step memory step = _newStep();
        step.keys.driver = step.caller;
        step.keys.payee = to;
        _run(step, abi.encodeCall(IERC20.transfer, (to, value)));
        _example(step.later.payeeWallet > step.before.payeeWallet);
    }

    function check_transferFrom(address from, address to, uint256 value) external proof {
        Step memory step = _newStep();
        step.keys.driver = from;
        step.keys.payee = to;
        step.keys.spender = step.caller;
        _run(step, abi.encodeCall(IERC20.transferFrom, (from, to, value)));
        _example(step.later.payeeWallet > step.before.payeeWallet);
    }

    function check_approve(address spender, uint256 value) external proof {
        Step memory step = _newStep();
        _run(step, abi.encodeCall(IERC20.approve, (spender, value)));
        _example(CoinStorage.allowance(step.caller, spender) != 0);
    }

    function check_permit(
        address holder,
        address spender,
        uint256 value,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external proof {
        _assumeNoContractKey(holder, 65);
        _run(_newStep(), abi.encodeCall(IERC20Permit.permit, (holder, spender, value, deadline, v, r, s)));
        _example(CoinStorage.allowance(holder, spender) != 0);
    }

    function check_rescueERC20(IERC20 token, address to) external proof {
        _run(_newStep(), abi.encodeCall(IChargeCoin.rescueERC20, (token, to)));
        _example(true);
    }
}
