// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The part of EIP-3009 that the desk uses
/// @dev Only the payee may send these, so nobody can move the money without the purchase that it is for.
interface IERC3009 {
    function receiveWithAuthorization(
        address from,
        address to,
        uint256 value,
        uint256 validAfter,
        uint256 validBefore,
        bytes32 nonce,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external;

    /// @dev Circle's extension for smart wallets.
    function receiveWithAuthorization(
        address from,
        address to,
        uint256 value,
        uint256 validAfter,
        uint256 validBefore,
        bytes32 nonce,
        bytes calldata signature
    ) external;
}
