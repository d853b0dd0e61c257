// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {START} from "../../support/Shipped.sol";
import {svm, vm} from "./Halmos.sol";
import {onlyIf} from "./Logic.sol";

/// @title What every proof shares: named claims, and one example that shows they are about something
/// @dev `PROOF_GOAL` is what Halmos is to refute: "all" the claims, one by its name, or that no "example" exists.
/// To add a proof, write `check_NAME` in `coin/` or `desk/`, with the modifier `proof`. Name the entries that the call may
/// change, call `_run`, and give an `_example`, which may fix the time and some amounts. Use `both`, `either` and `implies`
/// in claims, as each `&&` or `||` doubles the paths. Then add a fault for it to scripts/audit/proofs/faults.ts.
abstract contract Proof {
    bytes32 private _goal;
    uint256 private _refuted;

    modifier proof() {
        _goal = bytes32(bytes(vm.envString("PROOF_GOAL")));
        vm.warp(_isSearch() ? START : svm.createUint(256, "now"));
        _;
        assert(_refuted == 0);
    }

    function _claim(bytes32 name, bool holds) internal {
        if (_goal == "all" || _goal == name) _refuted |= onlyIf(!holds, 1);
    }

    /// @dev Some state and input must get here with `happened` true: the assumptions agree, and the call can work.
    function _example(bool happened) internal {
        if (_goal == "example") _refuted = onlyIf(happened, 1);
    }

    /// @dev Speeds up the search for an example or a planted fault, where one case is enough. A proof ignores it.
    function _hint(bool condition) internal view {
        if (_isSearch()) vm.assume(condition);
    }

    function _isSearch() internal view returns (bool) {
        return _goal != "all";
    }

    /// @dev Anyone but address zero and the contract itself, for which nobody has a key.
    function _anyCaller(address target) internal pure returns (address caller) {
        caller = svm.createAddress("caller");
        vm.assume(caller != address(0));
        vm.assume(caller != target);
    }

    function _tryCall(address caller, address target, bytes memory data) internal returns (bool succeeded) {
        vm.prank(caller);
        (succeeded, ) = target.call(data);
    }

    /// @param variable Names the file of the build under proof.
    function _creationCode(string memory variable) internal view returns (bytes memory) {
        return vm.getCode(vm.envString(variable));
    }

    function _deploy(bytes memory creationCode, bytes memory arguments) internal returns (address deployed) {
        bytes memory code = bytes.concat(creationCode, arguments);
        // solhint-disable-next-line no-inline-assembly
        assembly {
            deployed := create(0, add(code, 32), mload(code))
        }
        vm.assume(deployed != address(0));
    }

    /// @dev Puts a contract's code at `target`, over storage in which every slot may hold anything.
    function _copyWithAnyStorage(address original, address target) internal {
        vm.etch(target, original.code);
        svm.enableSymbolicStorage(target);
    }
}
