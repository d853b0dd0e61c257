// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {SUPPLY} from "../../support/Shipped.sol";
import {COIN, CoinStorage} from "../support/CoinStorage.sol";
import {Fields} from "../support/Fields.sol";
import {both, either, implies, onlyIf} from "../support/Logic.sol";

/// @dev One key of each kind of mapping.
struct Keys {
    /// @dev Of a wallet and a driver's account.
    address driver;
    /// @dev Of a second wallet, for a transfer.
    address payee;
    /// @dev Of an owner's account.
    address owner;
    address spender;
    bytes32 sessionId;
    bytes32 stationId;
    uint32 tariffId;
}

/// @dev The slots that hold money, for some `Keys`.
struct Money {
    uint256 escrow;
    uint256 pool;
    uint256 wallet;
    uint256 payeeWallet;
    uint256 driver;
    uint256 owner;
    uint256 session;
}

/// @title What is true of ChargeCoin between any two calls
/// @dev It has two sums over whole mappings: the escrow holds exactly what it owes, and the wallets hold the supply. A
/// solver cannot add up a mapping. So a step assumes that the entries it names are within each sum, and shows that
/// their part still balances and that no other entry changed.
library Invariant {
    using Fields for uint256;

    function money(Keys memory keys) internal view returns (Money memory) {
        return
            Money({
                escrow: CoinStorage.balanceOf(COIN),
                pool: CoinStorage.poolBalance(),
                wallet: CoinStorage.balanceOf(keys.driver),
                payeeWallet: CoinStorage.balanceOf(keys.payee),
                driver: CoinStorage.driverAccount(keys.driver),
                owner: CoinStorage.ownerAccount(keys.owner),
                session: CoinStorage.session(keys.sessionId)
            });
    }

    /// @dev These entries' part of what the escrow owes. No term has more than 128 bits.
    function owed(Money memory m) internal pure returns (uint256) {
        unchecked {
            uint256 rewards = m.pool + m.driver.driverRewards() + m.owner.ownerRewards();
            return rewards + m.driver.deposit() + m.session.prepayment() + m.owner.earnings();
        }
    }

    /// @dev These wallets' part of the supply, each counted once.
    function held(Money memory m, Keys memory keys) internal pure returns (uint256) {
        bool payeeIsThird = both(keys.payee != COIN, keys.payee != keys.driver);
        unchecked {
            return m.escrow + onlyIf(keys.driver != COIN, m.wallet) + onlyIf(payeeIsThird, m.payeeWallet);
        }
    }

    /// @dev So `held` does not overflow.
    function hasNoWalletOverSupply(Money memory m) internal pure returns (bool) {
        return both(m.escrow <= SUPPLY, both(m.wallet <= SUPPLY, m.payeeWallet <= SUPPLY));
    }

    /// @dev The rules for single entries, at these keys.
    function holdsAt(Keys memory keys, Money memory m) internal view returns (bool holds) {
        holds = both(CoinStorage.totalSupply() == SUPPLY, CoinStorage.allowance(COIN, keys.spender) == 0);
        bool isOwedNothing = both(m.driver.deposit() == 0, m.driver.driverRewards() == 0);
        holds = both(holds, either(_canBePaid(keys.driver), isOwedNothing));
        holds = both(holds, either(_canBePaid(keys.owner), m.owner == 0));
        holds = both(holds, _isSoundSession(keys.sessionId, m.session));
        holds = both(holds, _isSoundStation(keys.stationId));
        bool isFutureTariff = keys.tariffId > CoinStorage.tariffCount();
        holds = both(holds, implies(isFutureTariff, CoinStorage.timeZone(keys.tariffId) == 0));
    }

    /// @dev Whether the nonce in a prepaid session's id is used.
    function hasBegun(bytes32 sessionId) internal view returns (bool) {
        return CoinStorage.isNonceUsed(address(bytes20(sessionId)), uint64(uint256(sessionId)));
    }

    function _isSoundSession(bytes32 sessionId, uint256 session) private view returns (bool) {
        bool isSound = both(_canBePaid(address(bytes20(sessionId))), hasBegun(sessionId));
        return implies(session.prepayment() != 0, both(isSound, session.stationNumber() != 0));
    }

    /// @dev A station has an owner and a number, or nothing at all.
    function _isSoundStation(bytes32 stationId) private view returns (bool) {
        uint256 terms = CoinStorage.terms(stationId);
        bool hasNoSettings = both(CoinStorage.settings(stationId) == 0, CoinStorage.tariffChanges(stationId) == 0);
        bool isEmpty = both(terms == 0, hasNoSettings);
        return either(isEmpty, both(_canBePaid(address(uint160(terms))), terms.number() != 0));
    }

    /// @dev A payment to address zero would burn it, and one to the escrow would be owed to nobody.
    function _canBePaid(address account) private pure returns (bool) {
        return both(account != address(0), account != COIN);
    }
}
