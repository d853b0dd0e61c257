// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Deposit} from "../../../contracts/interfaces/IDeposits.sol";
import {Coin} from "../../support/Shipped.sol";
import {COIN, CoinStorage} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {onlyIf} from "../support/Logic.sol";
import {CoinProof} from "./CoinProof.sol";

/// @title The slots that the proofs read hold what the contract's getters return
contract LayoutProof is CoinProof {
    using Fields for uint256;

    Coin private constant CHG = Coin(COIN);

    function check_storageLayout(address account, address spender, bytes32 id, uint64 nonce) external proof {
        _same(CHG.totalSupply(), CoinStorage.totalSupply());
        _same(CHG.balanceOf(account), CoinStorage.balanceOf(account));
        _same(CHG.allowance(account, spender), CoinStorage.allowance(account, spender));
        _claim("layout", CHG.oracle() == CoinStorage.oracle());
        _claim("layout", CHG.getStation(id).owner == CoinStorage.stationOwner(id));
        bool isUsed = CHG.usedNonces(account, nonce >> 8) & (uint256(1) << (nonce & 255)) != 0;
        _claim("layout", isUsed == CoinStorage.isNonceUsed(account, nonce));
        _compareEarnings(account);
        _compareDeposit(account);
        _compareSession(id);
        _example(true);
    }

    function _compareEarnings(address account) private {
        (uint256 pool, , , , ) = CHG.getRewardPool();
        (uint256 earnings, uint256 rewards) = CHG.claimable(account);
        uint256 owner = CoinStorage.ownerAccount(account);
        _same(pool, CoinStorage.poolBalance());
        _same(earnings, owner.earnings());
        _same(rewards, owner.ownerRewards() + CoinStorage.driverAccount(account).driverRewards());
    }

    function _compareDeposit(address account) private {
        Deposit memory deposit = CHG.getDeposit(account);
        uint256 driver = CoinStorage.driverAccount(account);
        _same(deposit.balance, driver.deposit());
        _same(deposit.spentToday, onlyIf(driver.spendingDay() == block.timestamp / 1 days, driver.spentOnDay()));
        _same(deposit.sessionCap, CoinStorage.caps(account).sessionCap());
        _same(deposit.dailyCap, CoinStorage.caps(account).dailyCap());
        _same(deposit.pending.amount, CoinStorage.pendingWithdrawal(account).amount());
        _same(deposit.pending.readyAt, CoinStorage.withdrawalReadyAt(account));
    }

    function _compareSession(bytes32 id) private {
        (uint256 prepayment, , uint256 startedAt, uint256 expiry) = CHG.getSession(id);
        uint256 session = CoinStorage.session(id);
        _same(prepayment, session.prepayment());
        _same(startedAt, session.startedAt());
        _same(expiry, session.expiry());
    }

    function _same(uint256 fromGetter, uint256 fromSlot) private {
        _claim("layout", fromGetter == fromSlot);
    }
}
