// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

/// @title The escrow's keys
/// @notice The owner, the registrar and the oracle are three different addresses. None can take what is owed to others.
interface IRoles {
    event OracleSet(address indexed oracle);
    event RegistrarSet(address indexed registrar);

    error NotOracle(address caller);
    error NotRegistrar(address caller);
    error RoleAlreadyHeld(address account);

    /// @notice Replaces the oracle, which may then settle the sessions that are open. Zero means none. Owner only.
    function setOracle(address newOracle) external;

    /// @notice Replaces the registrar. Zero means none. Owner only.
    function setRegistrar(address newRegistrar) external;

    /// @notice The key that reports usage.
    function oracle() external view returns (address);

    /// @notice The key that admits and suspends stations.
    function registrar() external view returns (address);
}
