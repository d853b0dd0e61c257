// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SUPPLY} from "../../support/Shipped.sol";
import {COIN, CoinStorage, DESK} from "../support/CoinStorage.sol";
import {vm} from "../support/Halmos.sol";
import {both, onlyIf} from "../support/Logic.sol";
import {CoinProof} from "./CoinProof.sol";
import {Invariant, Keys, Money} from "./Invariant.sol";

/// @title A new ChargeCoin satisfies the invariant
contract BaseCase is CoinProof {
    using Invariant for Keys;
    using Invariant for Money;

    /// @dev The storage stays empty.
    function setUp() public override {}

    function check_constructor(address recipient, address owner) external proof {
        vm.etch(COIN, bytes.concat(_creationCode("PROOF_COIN"), abi.encode(recipient, owner)));
        vm.assume(_tryCall(_anyCaller(COIN), COIN, ""));

        Keys memory keys = _anyKeys();
        Money memory money = keys.money();
        _claim("rules", keys.holdsAt(money));
        _claim("solvent", both(money.escrow == 0, money.owed() == 0));
        _claim("supply", money.wallet == onlyIf(keys.driver == recipient, SUPPLY));
        _claim("backed", CoinStorage.allowance(DESK, keys.spender) == 0);
        _example(money.wallet != 0);
    }
}
