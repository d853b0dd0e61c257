// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Withdrawal} from "../../contracts/interfaces/IDeposits.sol";
import {vm} from "../support/Cheatcodes.sol";
import {Coin, SUPPLY} from "../support/Shipped.sol";
import {Depositing} from "./Depositing.sol";
import {Holding} from "./Holding.sol";
import {HostileOwner} from "./HostileOwner.sol";
import {LyingOracle} from "./LyingOracle.sol";
import {Prepaying} from "./Prepaying.sol";
import {StationKeeping} from "./StationKeeping.sol";

contract Handler is Prepaying, Depositing, Holding, LyingOracle, StationKeeping, HostileOwner {}

/// @title What holds after every call of every run
contract Invariants {
    Handler private _handler;
    Coin private _coin;

    function setUp() external {
        _handler = new Handler();
        _coin = _handler.coin();
    }

    function targetContracts() external view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(_handler);
    }

    /// @dev `npm run audit` reads the file, and fails if the runs together left anything out.
    function afterInvariant() external {
        vm.writeLine(".audit/reached.txt", _handler.reached());
    }

    function invariant_exactSolvency() external view {
        (uint256 owed, , , , ) = _coin.getRewardPool();
        address[] memory people = _handler.people();
        uint256[] memory escrowed = _escrowed(people);
        for (uint256 i = 0; i < people.length; ++i) {
            (uint256 earnings, uint256 rewards) = _coin.claimable(people[i]);
            owed += escrowed[i] + earnings + rewards;
        }
        vm.assertEq(_coin.balanceOf(address(_coin)), owed, "the balance is not what is owed");
    }

    function invariant_fixedSupply() external view {
        uint256 held = _coin.balanceOf(address(_coin)) + _coin.balanceOf(address(_handler));
        address[] memory people = _handler.people();
        for (uint256 i = 0; i < people.length; ++i) held += _coin.balanceOf(people[i]);
        vm.assertEq(_coin.totalSupply(), SUPPLY, "the supply changed");
        vm.assertEq(held, SUPPLY, "a role or a stranger holds tokens");
    }

    function invariant_nobodyPaysMoreThanSigned() external view {
        vm.assertEq(_handler.overcharges(), 0, "a bill is over what was signed");
        address[] memory people = _handler.people();
        uint256[] memory escrowed = _escrowed(people);
        for (uint256 i = 0; i < people.length; ++i) {
            vm.assertEq(_coin.balanceOf(people[i]) + escrowed[i], _handler.funds(people[i]), "money moved with no bill");
        }
    }

    function invariant_sessionEndsOnce() external view {
        vm.assertEq(_handler.repeatedEndings(), 0, "a session ended twice");
    }

    /// @dev The owner pauses and dismisses the oracle; then everyone leaves. The runner discards what this changes.
    function invariant_everyoneCanLeaveAlone() external {
        vm.warp(_handler.clock());
        _sabotage();
        address[] memory people = _handler.people();
        for (uint256 i = 0; i < people.length; ++i) {
            Withdrawal memory all = Withdrawal(people[i], type(uint80).max, 0, 0, type(uint32).max, type(uint64).max);
            _leave(people[i], abi.encodeCall(_coin.requestWithdrawal, (all, "")));
        }

        vm.warp(block.timestamp + 7 days);
        bytes32[] memory sessions = _handler.sessions();
        for (uint256 i = 0; i < sessions.length; ++i) {
            (uint96 prepayment, , , ) = _coin.getSession(sessions[i]);
            if (prepayment != 0) _leave(address(bytes20(sessions[i])), abi.encodeCall(_coin.reclaim, (sessions[i])));
        }
        for (uint256 i = 0; i < people.length; ++i) {
            address person = people[i];
            uint256 credit = _handler.credit(person);
            _leave(person, abi.encodeCall(_coin.completeWithdrawal, (person)));
            if (credit != 0) _leave(person, abi.encodeCall(_coin.claim, (person)));
            vm.assertEq(_coin.balanceOf(person), _handler.funds(person) + credit, "someone left without their money");
        }
        (uint256 pool, , , , ) = _coin.getRewardPool();
        vm.assertEq(_coin.balanceOf(address(_coin)), pool, "more than the pool stayed behind");
    }

    function _sabotage() private {
        address owner = _coin.owner();
        if (owner == address(0)) return;
        vm.prank(owner);
        _coin.setOracle(address(0));
        if (_coin.paused()) return;
        vm.prank(owner);
        _coin.pause();
    }

    function _leave(address person, bytes memory data) private {
        vm.prank(person);
        (bool success, ) = address(_coin).call(data);
        require(success, "the way out is blocked");
    }

    /// @dev Each person's deposit and open prepayments, as the contract tells them.
    function _escrowed(address[] memory people) private view returns (uint256[] memory amounts) {
        amounts = new uint256[](people.length);
        for (uint256 i = 0; i < people.length; ++i) amounts[i] = _coin.getDeposit(people[i]).balance;
        bytes32[] memory sessions = _handler.sessions();
        for (uint256 s = 0; s < sessions.length; ++s) {
            (uint96 prepayment, , , ) = _coin.getSession(sessions[s]);
            for (uint256 i = 0; prepayment != 0 && i < people.length; ++i) {
                if (people[i] == address(bytes20(sessions[s]))) amounts[i] += prepayment;
            }
        }
    }
}
