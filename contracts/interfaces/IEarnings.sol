// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title Earnings, rewards and their pool
/// @notice A station's owner earns a session's whole cost. Rewards are on top, out of a pool that someone funded.
/// @dev Safety: rewards shrink to what the pool and its daily budget (by UTC day) still hold, the driver's first, and
/// never block a settlement. An owner who charges at their own station earns none. Nobody can withdraw the pool.
/// Liveness: a claim works while paused, and needs no role.
interface IEarnings {
    event RewardPoolFunded(address indexed funder, uint256 amount);
    event RewardRatesSet(uint16 driverBps, uint16 stationBps);
    event DailyRewardBudgetSet(uint80 dailyBudget);
    event Claimed(address indexed account, uint256 earnings, uint256 rewards);

    error RewardRateTooHigh(uint16 bps, uint16 maxBps);
    error DailyRewardBudgetTooHigh(uint80 dailyBudget, uint80 maxDailyBudget);
    error NothingToClaim(address account);
    error InsufficientFunds(address account, uint256 amount);

    /// @notice Moves `amount` from the caller into the pool, for good.
    function fundRewardPool(uint96 amount) external;

    /// @notice Sets the rates, at most 1,000 basis points each, for sessions that start after this second. Owner only.
    function setRewardRates(uint16 driverBps, uint16 stationBps) external;

    /// @notice Sets the most that the pool pays in one UTC day. Owner only.
    function setDailyRewardBudget(uint80 dailyBudget) external;

    /// @notice Pays `account` all that it has earned, as an owner of any station and as a driver. Anyone may call it.
    function claim(address account) external;

    /// @notice What `claim` would pay.
    function claimable(address account) external view returns (uint256 earnings, uint256 rewards);

    /// @notice The pool, what it has paid today, and the terms for a session that starts from the next second.
    function getRewardPool()
        external
        view
        returns (uint256 balance, uint256 paidToday, uint256 dailyBudget, uint16 driverBps, uint16 stationBps);
}
