// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @notice Why a request was refused. A call of its own reverts with it; an item of a batch is skipped with it.
enum Refusal {
    None,
    DeadlinePassed,
    NonceUsed,
    BadSignature,
    StationUnavailable,
    TariffChanged,
    InvalidExpiry,
    ZeroPrepayment,
    InsufficientFunds,
    SessionNotOpen,
    WrongStation,
    SessionExpired,
    TooMuchTime,
    TooMuchEnergy,
    OffPeakExceedsEnergy,
    StartInFuture
}

/// @title Requests that a driver sends or signs
/// @notice A request is valid when the driver is the caller, or has signed it (EIP-712, by key or ERC-1271). It works
/// once, until its deadline. Nonces are unordered and shared by all kinds of request.
/// @dev Whoever relays a signature causes only what the driver signed, so front-running gains nothing. A contract
/// wallet gets a static call with 400,000 gas.
interface ISignedRequests {
    event NonceCancelled(address indexed driver, uint64 nonce);

    error RequestRefused(Refusal reason);
    /// @dev The caller's fault, not the wallet's: so it reverts even a batch, and gas estimates come out high enough.
    error InsufficientGasForWallet(address wallet);

    /// @notice Voids whatever the caller has signed with `nonce`, unless it has been used.
    function cancelNonce(uint64 nonce) external;

    /// @notice Bit `n` is set when nonce `256 * word + n` is used or cancelled.
    function usedNonces(address driver, uint256 word) external view returns (uint256);
}
