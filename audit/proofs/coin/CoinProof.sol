// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Usage} from "../../../contracts/interfaces/ITariffs.sol";
import {START, SUPPLY} from "../../support/Shipped.sol";
import {AnyContract} from "../support/AnyContract.sol";
import {COIN, CoinStorage, DESK} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {svm, vm} from "../support/Halmos.sol";
import {both, either, implies} from "../support/Logic.sol";
import {Proof} from "../support/Proof.sol";
import {Invariant, Keys, Money} from "./Invariant.sol";

/// @dev One call, with the money that it names before and after it.
struct Step {
    address caller;
    Keys keys;
    /// @dev Whether the call may change what the driver has spent today.
    bool countsSpending;
    /// @dev Whether it may change the reward pool.
    bool movesPool;
    Money before;
    Money later;
}

/// @dev Entries at keys that stand for every key, as they were before the call.
struct Witness {
    Keys keys;
    Money money;
    uint256 caps;
    uint256 pendingWithdrawal;
    uint256 withdrawalReadyAt;
    bool sessionHasBegun;
    uint64 number;
    bool numberIsSettled;
    uint256 deskWallet;
}

/// @title The inductive step: from any state that satisfies `Invariant`, any call leads to another such state
abstract contract CoinProof is Proof {
    using Fields for uint256;
    using Invariant for Keys;
    using Invariant for Money;

    function setUp() public virtual {
        address original = _deploy(_creationCode("PROOF_COIN"), abi.encode(address(this), address(this)));
        _copyWithAnyStorage(original, COIN);
        // Any address in a call may turn out to be this one.
        vm.etch(original, type(AnyContract).runtimeCode);
    }

    /// @dev A step that names nothing yet. Its keys are those of entries that never hold anything.
    function _newStep() internal pure returns (Step memory step) {
        step.caller = _anyCaller(COIN);
        step.keys.driver = COIN;
        step.keys.payee = COIN;
        step.keys.owner = COIN;
    }

    /// @dev Makes the call, and the claims that hold for every function. A call that reverts has changed nothing.
    function _run(Step memory step, bytes memory data) internal {
        _assumeInvariant(step);
        Witness memory witness = _anyWitness(step);

        vm.assume(_tryCall(step.caller, COIN, data));

        step.later = step.keys.money();
        Money memory others = witness.keys.money();
        _claimSums(step);
        _claim("rules", witness.keys.holdsAt(others));
        _claimOthersUntouched(step.keys, witness, others);
        bool sameSpending = step.later.driver.spending() == step.before.driver.spending();
        _claim("limit", either(step.countsSpending, sameSpending));
        _claim("limit", either(step.movesPool, step.later.pool == step.before.pool));
        _claimEndsOnce(witness, others.session);
        _claimDeskKeepsItsChg(step.caller, witness);
    }

    /// @dev Makes a call that must not revert.
    function _runToSuccess(Step memory step, bytes memory data) internal {
        _assumeInvariant(step);
        _claim("succeeds", _tryCall(step.caller, COIN, data));
        step.later = step.keys.money();
    }

    /// @dev To Halmos a signature may recover to any address. But nobody has the key of a contract.
    function _assumeNoContractKey(address signer, uint256 signatureBytes) internal pure {
        if (signatureBytes == 65) vm.assume(both(signer != COIN, signer != DESK));
    }

    /// @dev One minute of charging, in a session that began a minute ago.
    function _hintOneMinute(Usage calldata usage, uint256 startedAt) internal view {
        _hint(both(usage.energyWh == 0, usage.offPeakWh == 0));
        _hint(both(usage.chargingSeconds == 60, usage.idleSeconds == 0));
        _hint(startedAt == START - 60);
    }

    function _anyKeys() internal pure returns (Keys memory keys) {
        keys.driver = svm.createAddress("anyAccount");
        keys.payee = COIN;
        keys.owner = keys.driver;
        keys.spender = svm.createAddress("anySpender");
        keys.sessionId = svm.createBytes32("anySession");
        keys.stationId = svm.createBytes32("anyStation");
        keys.tariffId = uint32(svm.createUint(32, "anyTariff"));
    }

    function _assumeInvariant(Step memory step) private view {
        step.before = step.keys.money();
        vm.assume(step.keys.holdsAt(step.before));
        vm.assume(step.before.hasNoWalletOverSupply());
        vm.assume(step.before.held(step.keys) <= SUPPLY);
        vm.assume(step.before.owed() <= step.before.escrow);
    }

    function _anyWitness(Step memory step) private view returns (Witness memory witness) {
        witness.keys = _anyKeys();
        witness.money = witness.keys.money();
        witness.caps = CoinStorage.caps(witness.keys.driver);
        witness.pendingWithdrawal = CoinStorage.pendingWithdrawal(witness.keys.driver);
        witness.withdrawalReadyAt = CoinStorage.withdrawalReadyAt(witness.keys.driver);
        witness.sessionHasBegun = Invariant.hasBegun(witness.keys.sessionId);
        witness.number = uint64(svm.createUint(64, "anyNumber"));
        witness.numberIsSettled = CoinStorage.isNumberSettled(witness.number);
        witness.deskWallet = CoinStorage.balanceOf(DESK);

        vm.assume(witness.keys.holdsAt(witness.money));
        vm.assume(CoinStorage.allowance(DESK, witness.keys.spender) == 0);
        vm.assume(CoinStorage.allowance(DESK, step.keys.spender) == 0);
    }

    function _claimSums(Step memory step) private {
        unchecked {
            _claim("solvent", step.later.escrow + step.before.owed() == step.before.escrow + step.later.owed());
        }
        _claim("supply", step.later.hasNoWalletOverSupply());
        _claim("supply", step.later.held(step.keys) == step.before.held(step.keys));
    }

    function _claimOthersUntouched(Keys memory named, Witness memory witness, Money memory later) private {
        address account = witness.keys.driver;
        bool isNamedWallet = either(account == COIN, either(account == named.driver, account == named.payee));
        bool sameTerms = both(
            CoinStorage.caps(account) == witness.caps,
            CoinStorage.pendingWithdrawal(account) == witness.pendingWithdrawal
        );
        sameTerms = both(sameTerms, CoinStorage.withdrawalReadyAt(account) == witness.withdrawalReadyAt);
        _claim("others", either(isNamedWallet, later.wallet == witness.money.wallet));
        _claim("others", either(account == named.driver, both(later.driver == witness.money.driver, sameTerms)));
        _claim("others", either(account == named.owner, later.owner == witness.money.owner));
        _claim("others", either(witness.keys.sessionId == named.sessionId, later.session == witness.money.session));
    }

    /// @dev A session that has begun stays as it is or is cleared, and so never opens again.
    function _claimEndsOnce(Witness memory witness, uint256 session) private {
        bool staysOrEnds = either(session == witness.money.session, session.prepayment() == 0);
        bool hasBegun = Invariant.hasBegun(witness.keys.sessionId);
        _claim("endsOnce", implies(witness.sessionHasBegun, both(hasBegun, staysOrEnds)));
        _claim("endsOnce", implies(witness.numberIsSettled, CoinStorage.isNumberSettled(witness.number)));
    }

    /// @dev With the supply fixed, no more CHG is then outside the desk. The desk's own calls are in `DeskProofs`.
    function _claimDeskKeepsItsChg(address caller, Witness memory witness) private {
        bool keeps = CoinStorage.balanceOf(DESK) >= witness.deskWallet;
        _claim("backed", either(caller == DESK, both(keeps, CoinStorage.allowance(DESK, witness.keys.spender) == 0)));
    }
}
