// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IEarnings} from "../interfaces/IEarnings.sol";
import {Calendar} from "../libraries/Calendar.sol";
import {History} from "../libraries/History.sol";
import {Funds} from "./Funds.sol";
import {Roles} from "./Roles.sol";

abstract contract Earnings is IEarnings, Roles, Funds {
    using History for History.Change[];
    using SafeCast for uint256;

    /// @dev The deposit shares the rewards' slot, so that a deposit session writes to its driver once.
    struct DriverAccount {
        uint80 rewards;
        uint80 deposit;
        uint80 spentOnDay;
        uint16 day;
    }

    struct OwnerAccount {
        uint128 earnings;
        uint128 rewards;
    }

    struct Pool {
        uint96 balance;
        uint80 paidOnDay;
        uint16 day;
        uint32 ratesSince;
        /// @dev The driver's rate in the high half and the station's in the low one.
        uint32 rates;
    }

    uint256 private constant BPS = 10_000;
    uint16 private constant MAX_REWARD_BPS = 1000;
    uint16 private constant INITIAL_DRIVER_BPS = 200;
    uint16 private constant INITIAL_STATION_BPS = 300;
    uint256 private constant RATE_RADIX = 1 << 16;

    uint80 private immutable MAX_DAILY_BUDGET;

    uint80 private _dailyBudget;
    Pool private _pool;
    History.Change[] private _ratesHistory;
    mapping(address driver => DriverAccount) private _drivers;
    mapping(address stationOwner => OwnerAccount) private _owners;

    constructor(uint80 dailyBudget, uint80 maxDailyBudget) {
        MAX_DAILY_BUDGET = maxDailyBudget;
        _setDailyBudget(dailyBudget);
        _setRates(INITIAL_DRIVER_BPS, INITIAL_STATION_BPS, 0);
    }

    /// @inheritdoc IEarnings
    function fundRewardPool(uint96 amount) external whenNotPaused {
        emit RewardPoolFunded(msg.sender, amount);
        // Before the sum, so that an amount nobody holds is refused as that, and not as an overflow.
        require(_tryTakeTokens(msg.sender, amount), InsufficientFunds(msg.sender, amount));
        _pool.balance += amount;
    }

    /// @inheritdoc IEarnings
    function setRewardRates(uint16 driverBps, uint16 stationBps) external onlyOwner {
        require(driverBps <= MAX_REWARD_BPS, RewardRateTooHigh(driverBps, MAX_REWARD_BPS));
        require(stationBps <= MAX_REWARD_BPS, RewardRateTooHigh(stationBps, MAX_REWARD_BPS));
        // From the next second, so that a session started earlier in this block keeps its rates.
        _setRates(driverBps, stationBps, Calendar.nowSeconds() + 1);
    }

    /// @inheritdoc IEarnings
    function setDailyRewardBudget(uint80 dailyBudget) external onlyOwner {
        _setDailyBudget(dailyBudget);
    }

    /// @inheritdoc IEarnings
    function claim(address account) external {
        (uint256 earnings, uint256 rewards) = claimable(account);
        require(earnings + rewards != 0, NothingToClaim(account));

        delete _owners[account];
        _drivers[account].rewards = 0;

        emit Claimed(account, earnings, rewards);

        _sendTokens(account, earnings + rewards);
    }

    /// @inheritdoc IEarnings
    function getRewardPool()
        external
        view
        returns (uint256 balance, uint256 paidToday, uint256 dailyBudget, uint16 driverBps, uint16 stationBps)
    {
        uint256 rates = _pool.rates;
        return (
            _pool.balance,
            _paidToday(),
            _dailyBudget,
            (rates / RATE_RADIX).toUint16(),
            (rates % RATE_RADIX).toUint16()
        );
    }

    /// @inheritdoc IEarnings
    function claimable(address account) public view returns (uint256 earnings, uint256 rewards) {
        OwnerAccount storage asOwner = _owners[account];
        return (asOwner.earnings, uint256(asOwner.rewards) + _drivers[account].rewards);
    }

    /// @dev Credits a cost that the escrow already holds, and the rewards on it. No amount can make it revert.
    function _credit(
        address driver,
        address stationOwner,
        uint256 cost,
        uint256 startedAt
    ) internal returns (uint256 driverReward, uint256 stationReward) {
        if (driver != stationOwner) (driverReward, stationReward) = _drawRewards(_drivers[driver], cost, startedAt);

        OwnerAccount storage account = _owners[stationOwner];
        // The sums are parts of the supply.
        unchecked {
            (account.earnings, account.rewards) = (
                SafeCast.toUint128(account.earnings + cost),
                SafeCast.toUint128(account.rewards + stationReward)
            );
        }
    }

    function _driverAccount(address driver) internal view returns (DriverAccount storage) {
        return _drivers[driver];
    }

    function _drawRewards(
        DriverAccount storage account,
        uint256 cost,
        uint256 startedAt
    ) private returns (uint256 driverReward, uint256 stationReward) {
        uint256 balance = _pool.balance;
        uint256 rates = _pool.rates;
        uint256 ratesSince = _pool.ratesSince;
        uint256 paidToday = _paidToday();
        if (startedAt < ratesSince) rates = _ratesHistory.valueAt(startedAt);
        uint256 available = Math.min(balance, Math.saturatingSub(_dailyBudget, paidToday));

        // A cost fits 96 bits. The rewards add up to `available` at most, which is within the balance and the budget.
        unchecked {
            uint256 unclaimed = account.rewards;
            driverReward = Math.min(
                (cost * (rates / RATE_RADIX)) / BPS,
                Math.min(available, type(uint80).max - unclaimed)
            );
            stationReward = Math.min((cost * (rates % RATE_RADIX)) / BPS, available - driverReward);

            uint256 drawn = driverReward + stationReward;
            account.rewards = (unclaimed + driverReward).toUint80();
            (_pool.balance, _pool.paidOnDay, _pool.day) = (
                (balance - drawn).toUint96(),
                (paidToday + drawn).toUint80(),
                Calendar.today()
            );
        }
    }

    function _setRates(uint16 driverBps, uint16 stationBps, uint32 since) private {
        uint32 rates = SafeCast.toUint32(driverBps * RATE_RADIX + stationBps);
        _pool.ratesSince = since;
        _pool.rates = rates;
        _ratesHistory.record(since, rates);
        emit RewardRatesSet(driverBps, stationBps);
    }

    function _setDailyBudget(uint80 dailyBudget) private {
        require(dailyBudget <= MAX_DAILY_BUDGET, DailyRewardBudgetTooHigh(dailyBudget, MAX_DAILY_BUDGET));
        _dailyBudget = dailyBudget;
        emit DailyRewardBudgetSet(dailyBudget);
    }

    function _paidToday() private view returns (uint256) {
        return Calendar.ifToday(_pool.day, _pool.paidOnDay);
    }
}
