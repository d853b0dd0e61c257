// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IChargeDesk} from "../../../contracts/interfaces/IChargeDesk.sol";
import {SUPPLY} from "../../support/Shipped.sol";
import {COIN, CoinStorage, DESK} from "../support/CoinStorage.sol";
import {svm, vm} from "../support/Halmos.sol";
import {both, implies} from "../support/Logic.sol";
import {Proof} from "../support/Proof.sol";
import {Stablecoin} from "./Stablecoin.sol";

/// @title From any state in which an open desk is backed, any call of the desk leaves it so
/// @dev The desk calls the real ChargeCoin, whose side of each such call is a step of `CoinProof`.
contract DeskProofs is Proof {
    Stablecoin private constant STABLECOIN = Stablecoin(address(0x5AB1E));
    /// @dev For searches, in amounts that do not divide evenly.
    uint256 private constant SOME_PRICE = 300_000;
    uint256 private constant SOME_CHG = 1 ether + 1;
    uint256 private constant SOME_STABLECOIN = 1_000_000;

    function setUp() public {
        _copyWithAnyStorage(_deploy(_creationCode("PROOF_COIN"), abi.encode(address(this), address(this))), COIN);
        _copyWithAnyStorage(address(new Stablecoin()), address(STABLECOIN));
    }

    /// @dev The base case: a new desk is closed, and its creation has let nobody move anything.
    function check_deskConstructor() external proof {
        (address holder, address spender) = (svm.createAddress("anyHolder"), svm.createAddress("anySpender"));
        (uint256 allowance, bool hasApproved) = (CoinStorage.allowance(holder, spender), STABLECOIN.hasApproved(holder));

        (address desk, ) = _deployDesk();

        _claim("backed", !IChargeDesk(desk).isOpen());
        _claim("backed", CoinStorage.allowance(holder, spender) == allowance);
        _claim("backed", STABLECOIN.hasApproved(holder) == hasApproved);
        _example(true);
    }

    function check_open(uint256 unsoldChg, uint256 maxStablecoin) external proof {
        _hint(unsoldChg == SOME_CHG);
        address caller = _anyCaller(DESK);
        _run(caller, caller, abi.encodeCall(IChargeDesk.open, (unsoldChg, maxStablecoin)));
    }

    function check_buy(uint256 paidStablecoin) external proof {
        _hint(paidStablecoin == SOME_STABLECOIN);
        address caller = _anyCaller(DESK);
        _run(caller, caller, abi.encodeCall(IChargeDesk.buy, (paidStablecoin)));
    }

    function check_buyWithAuthorization(
        IChargeDesk.Authorization calldata authorization,
        bytes calldata signature
    ) external proof {
        _hint(authorization.value == SOME_STABLECOIN);
        bytes memory data = abi.encodeCall(IChargeDesk.buyWithAuthorization, (authorization, signature));
        _run(_anyCaller(DESK), authorization.from, data);
    }

    function check_cashOut(uint256 chg) external proof {
        _hint(chg == SOME_CHG);
        address caller = _anyCaller(DESK);
        _run(caller, caller, abi.encodeCall(IChargeDesk.cashOut, (chg)));
    }

    function check_cashOutWithPermit(IChargeDesk.Permit calldata permit) external proof {
        _hint(permit.value == SOME_CHG);
        // Nobody has the key of a contract.
        vm.assume(permit.owner != DESK);
        _run(_anyCaller(DESK), permit.owner, abi.encodeCall(IChargeDesk.cashOutWithPermit, (permit)));
    }

    function check_collectFees(address to) external proof {
        _run(_anyCaller(DESK), to, abi.encodeCall(IChargeDesk.collectFees, (to)));
    }

    /// @param wallet The one whose CHG the call may move.
    function _run(address caller, address wallet, bytes memory data) private {
        (address original, uint256 price) = _deployDesk();
        _copyWithAnyStorage(original, DESK);
        address spender = svm.createAddress("anySpender");
        bool wasOpen = IChargeDesk(DESK).isOpen();
        uint256 heldBefore = STABLECOIN.balanceOf(DESK);
        vm.assume(both(_keepsItsMoney(spender), implies(wasOpen, _isBacked(price))));
        _assumeWithinSupply(wallet);
        _hint(CoinStorage.balanceOf(DESK) == SUPPLY / 2);
        if (_isSearch()) _hint(IChargeDesk(DESK).feeFreeChg(wallet) == 2 ether);

        vm.assume(_tryCall(caller, DESK, data));

        _claim("backed", both(IChargeDesk(DESK).isOpen(), both(_keepsItsMoney(spender), _isBacked(price))));
        _example(STABLECOIN.balanceOf(DESK) != heldBefore);
    }

    /// @dev On any terms that the constructor takes.
    function _deployDesk() private returns (address desk, uint256 price) {
        price = _isSearch() ? SOME_PRICE : svm.createUint(128, "price");
        uint256 feeBps = _isSearch() ? 300 : svm.createUint(256, "feeBps");
        bytes memory terms = abi.encode(COIN, STABLECOIN, price, feeBps, svm.createAddress("operator"));
        desk = _deploy(_creationCode("PROOF_DESK"), terms);
    }

    function _assumeWithinSupply(address wallet) private view {
        uint256 balance = CoinStorage.balanceOf(wallet);
        vm.assume(both(CoinStorage.totalSupply() == SUPPLY, CoinStorage.balanceOf(DESK) <= SUPPLY));
        unchecked {
            vm.assume(balance <= SUPPLY);
            vm.assume(implies(wallet != DESK, balance + CoinStorage.balanceOf(DESK) <= SUPPLY));
        }
    }

    /// @dev Nobody else may move the desk's CHG or its stablecoin.
    function _keepsItsMoney(address spender) private view returns (bool) {
        return both(CoinStorage.allowance(DESK, spender) == 0, !STABLECOIN.hasApproved(DESK));
    }

    /// @dev With no division, so that it shares no rounding with the desk. Neither product has more than 218 bits.
    function _isBacked(uint256 price) private view returns (bool) {
        uint256 deskChg = CoinStorage.balanceOf(DESK);
        unchecked {
            bool covers = uint256(STABLECOIN.balanceOf(DESK)) * 1 ether >= (SUPPLY - deskChg) * price;
            return both(covers, both(deskChg <= SUPPLY, CoinStorage.totalSupply() == SUPPLY));
        }
    }
}
